import { existsSync } from 'node:fs';
import { mkdir, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { GridlakeError } from '../../base/errors.js';
import { threadCount } from '../../base/threads.js';
import type { Backend } from '../driver/driver.js';
import { decodeBlock } from './blocks.js';
import type { Lineage } from './lineage.js';

/** Writes an RDD of lines in Hadoop's layout, a few partitions at a time. `_SUCCESS` marks it complete. */
export async function saveText(backend: Backend, lines: Lineage, folder: string): Promise<void> {
  if (existsSync(folder)) {
    throw new GridlakeError(`saveAsTextFile will not replace ${folder}`, {
      fix: 'remove it, or name a new folder',
    });
  }
  const total = await backend.partitionCount(lines);
  await mkdir(folder, { recursive: true });
  try {
    for (let next = 0; next < total;) {
      const indexes = Array.from({ length: Math.min(threadCount() * 2, total - next) }, () => next++);
      for (const [position, blocks] of (await backend.partitions(lines, indexes)).entries()) {
        const name = `part-${String(indexes[position]).padStart(5, '0')}`;
        await writeFile(
          join(folder, name),
          blocks.map((block) => decodeBlock<string>(block).join('')),
        );
      }
    }
    await writeFile(join(folder, '_SUCCESS'), '');
  } catch (error) {
    await rm(folder, { recursive: true, force: true });
    throw error;
  }
}
