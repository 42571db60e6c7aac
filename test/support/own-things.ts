// Random commands among a user's own files and collections, which must come through unchanged.
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect } from 'vitest';
import { runComparison } from '../../dist/services/commands/bench.js';
import { drop, restore, run } from '../../dist/services/index.js';
import { Random } from '../../dist/services/commands/sample/random.js';
import { GENERATED_SOURCE } from '../../dist/services/lake/datasets.js';
import { folderState, tempFolder } from './folders.ts';
import { gridlake } from './gridlake.ts';
import { SOME_PLANTS, twoHours } from './inputs.ts';

/** Two hours that mark their lake as the sample's. */
export const SAMPLE_HOURS = twoHours('XA', 50).replaceAll('grid.example', GENERATED_SOURCE);

const SOURCES = {
  'in/it.csv': twoHours('IT', 200),
  'in/se.csv': twoHours('SE', 30),
  'in/plants.csv': SOME_PLANTS,
  'sample/xa.csv': SAMPLE_HOURS,
};
const FILES = [
  'zones.csv',
  'plants_by_fuel.csv',
  'imports_by_origin.csv',
  'report.html',
  'bench.html',
  'bench_timings.csv',
  'notes.csv',
  '.zones.csv.1',
];
const COLLECTIONS = [
  'zones',
  'coverage',
  'plants_by_fuel',
  'imports_by_origin',
  'bench_timings',
  'runs',
  'published',
  'recent_hours',
  'orders',
];
const IN_THE_WAY = /--overwrite/;
/** What a random command may run into besides. */
const OTHER_REFUSALS = /the lake has no|no version|never mix/;

/** Returns how many commands published, and how many were refused for what was in the way. */
export async function runAmongOwnThings(seed, steps, newDatabase) {
  const random = new Random(seed);
  const pick = (choices) => choices[random.below(choices.length)];
  const folder = tempFolder(SOURCES);
  const at = (...path) => join(folder, ...path);
  const outs = ['out1', 'out2', 'in'];
  const databases = newDatabase ? [newDatabase(), newDatabase(), newDatabase()] : [];
  const [files, collections] = [new Map(Object.entries(SOURCES)), new Map()];
  const counts = { published: 0, refused: 0 };

  async function addOwnThing(step) {
    if (databases.length > 0 && random.below(2)) {
      const [{ database }, name] = [pick(databases), pick(COLLECTIONS)];
      // The last is named like a collection, as an entry of `published` is.
      const documents = [{ customer: step }, { _id: 'orders', total: step }];
      await database.dropCollection(name);
      await database.collection(name).insertMany(documents);
      return collections.set(`${database.databaseName}.${name}`, [database.collection(name), documents]);
    }
    const path = join(pick(outs), pick(FILES));
    mkdirSync(dirname(at(path)), { recursive: true });
    files.set(path, `mine,step\nyes,${step}\n`);
    writeFileSync(at(path), files.get(path));
  }

  async function publish(command) {
    const before = folderState(folder);
    try {
      await command();
      counts.published++;
    } catch (error) {
      if (!IN_THE_WAY.test(error.message) && !/is read by/.test(error.message)) throw error;
      counts.refused++;
      expect(folderState(folder), error.message).toEqual(before);
    }
  }

  for (let step = 0; step < steps; step++) {
    const name = pick(['a', 'a', 'b', 'sample']);
    const lake = at(`lake-${name}`);
    const places = {
      lake,
      out: at(pick(outs)),
      mongo: databases.length > 0 ? pick(databases).uri : undefined,
    };
    const sources = (
      name === 'sample' ? ['sample'] : pick([['in/it.csv'], ['in/se.csv', 'in/plants.csv']])
    ).map((path) => at(path));
    const runs = () => publish(() => run({ ...places, sources }));
    const commands = {
      run: runs,
      runAgain: runs,
      runOnceMore: runs,
      addOwnThing: () => addOwnThing(step),
      addAnother: () => addOwnThing(step),
      limited: () => publish(() => run({ ...places, ingest: false, zones: [pick(['IT', 'SE', 'XA'])] })),
      bench: () => publish(() => runComparison({ ...places, runs: 1 })),
      shrink: async () => {
        await pick([() => restore(1, { lake }), () => drop('SE', { lake })])();
        await publish(() => run({ ...places, ingest: false }));
      },
      remake: () => rmSync(lake, { recursive: true, force: true }),
      move: () =>
        existsSync(at('lake-a')) && !existsSync(at('lake-b')) && renameSync(at('lake-a'), at('lake-b')),
      outFile: async () => {
        const args = ['ingest', 'in', '--lake', lake, '--out-file', pick(Object.keys(SOURCES).slice(0, 3))];
        expect((await gridlake(folder, args)).code).toBe(2);
      },
    };
    const chosen = pick(Object.keys(commands));
    try {
      await commands[chosen]();
    } catch (error) {
      if (error.name !== 'GridlakeError' || !OTHER_REFUSALS.test(error.message)) throw error;
    }
    const when = `seed ${seed}, step ${step}: ${chosen}`;
    for (const [path, text] of files) expect(readFileSync(at(path), 'utf8'), when).toBe(text);
    for (const [collection, documents] of collections.values())
      expect(await collection.find().toArray(), when).toEqual(documents);
  }
  return counts;
}
