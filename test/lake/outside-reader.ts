import { expect } from 'vitest';
import { withDatabase } from '../../dist/services/duckdb/database.js';
import { FORMATS } from '../../dist/services/lake/datasets.js';
import { readPart } from '../../dist/services/lake/read-part.js';

async function hoursIn(path, format) {
  const count = () =>
    withDatabase((database) => database.number(`SELECT count(*) FROM read_${format}('${path}')`));
  const rows = format === 'avro' ? 0 : await count();
  const hours = [];
  for await (const { columns } of readPart({ dataset: 'electricity', format, path, rows }, [
    'zone',
    'datetime',
  ]))
    columns.datetime.forEach((time, row) =>
      hours.push(`${columns.zone.values[columns.zone.codes[row]]} ${time}`),
    );
  return hours;
}

/** Reads each format's folder as another program would, with no manifest. Returns the names of the files. */
export async function expectNoRowTwice(storage) {
  const names = [];
  for (const format of FORMATS) {
    const hours = [];
    for (const name of await storage.list(`electricity/${format}`)) {
      const path = `electricity/${format}/${name}`;
      hours.push(...(await hoursIn(await storage.localPath(path, await storage.sha256(path)), format)));
      names.push(name);
    }
    expect(new Set(hours).size).toBe(hours.length);
  }
  return names;
}
