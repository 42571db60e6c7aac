import { join } from 'node:path';
import { expect } from 'vitest';
import { collectRows } from '../../dist/services/base/columns/rows.js';
import { ingestFiles } from '../../dist/services/commands/ingest/files.js';
import { DATASETS } from '../../dist/services/lake/datasets.js';
import { readPart } from '../../dist/services/lake/read-part.js';
import { readLake } from '../../dist/services/lake/reading.js';
import { openStorage } from '../../dist/services/storage/open.js';
import { GridlakeError } from '../../dist/services/base/errors.js';
import { folderState, tempFolder } from '../support/folders.js';

/** Writes one file in a new folder and returns its path. */
export const fileWith = (content, name = 'data.csv') => join(tempFolder({ [name]: content }), name);

export class TestLake {
  notices = [];
  folder;

  constructor(folder = join(tempFolder(), 'lake')) {
    this.folder = folder;
  }

  async ingest(sources, options = {}) {
    this.notices = [];
    const reporter = { notice: (text) => this.notices.push(text), progress() {} };
    const storage = await openStorage(this.folder);
    return ingestFiles(storage, [sources].flat(), options, reporter);
  }

  /** The error of an ingest that must fail, name its fix, and leave the lake as it was. */
  async refusal(sources, options = {}) {
    const before = folderState(this.folder);
    const error = await this.ingest(sources, options).catch((error) => error);
    expect(error).toBeInstanceOf(GridlakeError);
    expect(error.message).toContain('\nFix: ');
    expect(folderState(this.folder)).toEqual(before);
    return error;
  }

  async manifest() {
    return readLake(await openStorage(this.folder), async (snapshot) => snapshot.manifest);
  }

  async rows(dataset = 'electricity', format = 'avro') {
    return readLake(await openStorage(this.folder), async (snapshot) => {
      const parts = [];
      for (const part of Object.keys(snapshot.manifest.parts[dataset]).sort()) {
        const file = await snapshot.localFile({ dataset, part, format });
        parts.push(await collectRows(DATASETS[dataset], readPart(file)));
      }
      return parts.flat();
    });
  }

  async column(name, dataset = 'electricity') {
    return (await this.rows(dataset)).map((row) => row[name]);
  }
}

/** A new lake that holds this one file. */
export async function lakeOf(content, options = {}) {
  const lake = new TestLake();
  await lake.ingest(fileWith(content), options);
  return lake;
}

export const rowsOf = async (content, options = {}) => (await lakeOf(content, options)).rows();

export const refusalOf = async (content, options = {}) =>
  (await new TestLake().refusal(fileWith(content), options)).message;
