// What the dashboards' tests share: a deployment that has had its first run, and how panels spell figures.
import { join } from 'node:path';
import { beforeAll } from 'vitest';
import { run } from '../../dist/services/index.js';
import { tempFolder } from '../support/folders.ts';
import { hourlyCsv, plantsCsv } from '../support/inputs.ts';
import { newDeployment } from './deployment.ts';

export const [IT, SE] = ['Italy (IT)', 'Sweden (SE)'];
const [italy, sweden] = [{ country: 'Italy' }, { country: 'Sweden' }];
export const NONE = 'No figure';
export const g = (value) => `${value.toFixed(1)} gCO₂eq/kWh`;
export const column = (table, label) => table.slice(1).map((row) => row[table[0].indexOf(label)]);

export function deployed(files) {
  const deployment = newDeployment();
  const folder = tempFolder(files);
  const options = {
    sources: [join(folder, 'in')],
    lake: join(folder, 'lake'),
    out: join(folder, 'results'),
    mongo: deployment.mongo,
    mirror: 'http://127.0.0.1:1',
  };
  beforeAll(async () => {
    await deployment.makeUsers();
    await run(options);
  }, 120_000);
  return { ...deployment, folder, options };
}

const HOUR_MS = 3_600_000;
const thisHour = Math.floor(Date.now() / HOUR_MS) * HOUR_MS;
export const ago = (hours) => new Date(thisHour - hours * HOUR_MS).toISOString();

export const TWO_ZONES_AND_PLANTS = {
  'in/hours.csv': hourlyCsv([
    ['2023-01-10 00:00:00', 'IT', 300, 30, italy],
    ['2023-01-10 01:00:00', 'IT', 400, 20, { ...italy, estimated: true }],
    ['2023-06-10 00:00:00', 'IT', 200, 70, italy],
    ['2024-02-10 01:00:00', 'IT', 100, 80, italy],
    ['2024-02-10 00:00:00', 'SE', 10, 99, sweden],
    ['2024-02-10 01:00:00', 'SE', 30, 97, sweden],
  ]),
  'in/plants.csv': plantsCsv([
    ['ITA', 'Italy', 'Gas', 30_000, 900],
    ['ITA', 'Italy', 'Solar', 10_000, 100],
    ['SWE', 'Sweden', 'Hydro', 500, 1_234_567],
    ['KOS', 'Kosovo', 'Coal', 600, null],
  ]),
};
