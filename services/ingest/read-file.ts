import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import type { Batch } from '../base/columns/batch.js';
import { constantText, numbersOf } from '../base/columns/reshape.js';
import type { BasisId } from '../lake/bases.js';
import type { Dataset } from '../lake/datasets.js';
import type { SourceRecord } from '../lake/manifest.js';
import { sha256OfFile } from '../base/hash.js';
import type { Task } from '../base/threads.js';
import { openTables } from '../table/open-tables.js';
import { type Problem, problemOf } from '../table/problem.js';
import type { Table } from '../table/table.js';
import { readElectricity } from './datasets/electricity.js';
import { toHours } from './datasets/hours.js';
import { datasetOf, HeaderSearch } from './datasets/recognise.js';
import { basisOfRows, isGenerated } from './datasets/source-column.js';
import type { FileOptions } from './file-options.js';
import { writeSpill } from './merge/spill.js';
import type { LocalFile } from './sources/source.js';

export type Span = SourceRecord['spans'][number];

/** A table whose rows are checked and wait in the scratch folder. */
export interface ReadTable {
  name: string;
  origin: string;
  dataset: Dataset;
  rows: number;
  generated: boolean;
  zones: (Span & { rows: number; spill: string; basis: BasisId; renamedFrom?: string })[];
  plantsSpill?: string;
  notices: string[];
}

export interface FileInput {
  file: LocalFile;
  /** The file is a source itself, and no one has hashed it yet. */
  hash: boolean;
  options: FileOptions;
  folder: string;
}

export interface FileOutput {
  tables: ReadTable[];
  problems: Problem[];
  sha256?: string;
}

async function readTable(
  table: Table,
  { name, origin }: LocalFile,
  { options, folder }: FileInput,
): Promise<ReadTable> {
  const { notices } = table;
  const spill = (batch: Batch): string => {
    const path = join(folder, randomUUID());
    writeSpill(path, batch);
    return path;
  };
  if (datasetOf(table.header, options) === 'plants') {
    if (options.where?.length) notices.push('--where was not applied, as a list of plants is taken whole');
    const plants = (await import('./datasets/plants.js')).readPlants(table, options);
    const generated = isGenerated(plants, 'capacity_mw');
    return {
      name,
      origin,
      dataset: 'plants',
      rows: plants.length,
      generated,
      zones: [],
      plantsSpill: spill(plants),
      notices,
    };
  }
  const { rows: read, ...hints } = readElectricity(table, name, options);
  const generated = isGenerated(read, 'carbon_intensity');
  const hours = toHours(read, { ...hints, fileName: name }, notices);
  const zones = [...hours].map(([zone, batch]) => {
    const times = numbersOf(batch, 'datetime');
    const { as } = options;
    if (as !== undefined) batch.columns.zone = constantText(as, batch.length);
    const span = { zone: as ?? zone, first: times[0]!, last: times.at(-1)!, renamedFrom: as && zone };
    return { ...span, rows: batch.length, spill: spill(batch), basis: basisOfRows(batch) };
  });
  const rows = zones.reduce((sum, zone) => sum + zone.rows, 0);
  return { name, origin, dataset: 'electricity', rows, generated, zones, notices };
}

async function run(input: FileInput): Promise<FileOutput> {
  const { file } = input;
  const output: FileOutput = { tables: [], problems: [] };
  try {
    const search = new HeaderSearch(input.options);
    const opened = await openTables(file.path, search.test, input.options);
    const tables = opened.filter((table) => search.accepts(table));
    if (tables.length === 0) throw search.refusal(file.name);
    for (const table of tables) {
      const sheet = tables.length > 1 ? `!${table.sheet}` : '';
      const part = { ...file, name: file.name + sheet, origin: file.origin + sheet };
      await readTable(table, part, input).then(
        (read) => output.tables.push(read),
        (error: unknown) => output.problems.push(problemOf(part.name, error)),
      );
    }
    if (input.hash && output.tables.length > 0) output.sha256 = await sha256OfFile(file.path);
  } catch (error) {
    return { tables: [], problems: [problemOf(file.name, error)] };
  }
  return output;
}

export const readFile: Task<FileInput, FileOutput> = { module: import.meta.url, name: 'readFile', run };
