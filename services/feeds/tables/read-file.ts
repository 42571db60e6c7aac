import type { Task } from '../../base/threads.js';
import { HeaderSearch } from '../../ingest/datasets/recognise.js';
import { type FileInput, type FileOutput, readFile, readTables } from '../../ingest/read-file.js';
import { hoursOfFuels } from './hours.js';
import { isFuelHeader } from './names.js';

/** Intensities that a table gives come before those that its fuels would give, unless the user names fuels or plants. */
async function run(input: FileInput): Promise<FileOutput> {
  const { options, file } = input;
  const usual =
    options.fuel?.length || [options.sum ?? []].flat().length > 0 ? undefined : await readFile.run(input);
  const isOther = usual?.tables.length === 0 && usual.problems.every(({ unrelated }) => unrelated);
  if (usual && (!isOther || options.intensityColumn !== undefined)) return usual;
  let isFound = false;
  const test = (names: string[]): boolean => isFuelHeader(names, options);
  const ofFuels = await readTables(input, {
    test,
    accepts: ({ header }) => test(header) && (isFound = true),
    refusal: () => new HeaderSearch(options).refusal(),
    read: (table) => hoursOfFuels(table, file.name, options),
  });
  // A fault such as the encoding may stop the reading before any header is accepted.
  return isFound || ofFuels.problems.some(({ unrelated }) => !unrelated) ? ofFuels : (usual ?? ofFuels);
}

/** Reads what ingest does, and tables of generation by fuel. */
export const readAnyFile: Task<FileInput, FileOutput> = { module: import.meta.url, name: 'readAnyFile', run };
