import { isUtf8 } from 'node:buffer';
import { open, stat } from 'node:fs/promises';
import { GridlakeError } from '../../base/errors.js';
import type { Emit } from '../rdd/lineage.js';
import { textFiles } from '../rdd/text-files.js';

/** The lines that start at a byte from `start` to before `end`. */
export interface TextSplit {
  kind: 'text';
  path: string;
  start: number;
  end: number;
}

const SPLIT_BYTES = 32 * 2 ** 20;
const READ_AHEAD = 1 << 16;
const NEWLINE = 10;

export async function textSplits(path: string, minPartitions: number): Promise<TextSplit[]> {
  const files = await textFiles(path);
  const splits: TextSplit[] = [];
  for (const file of files) {
    const { size } = await stat(file);
    const count = Math.max(Math.ceil(size / SPLIT_BYTES), Math.ceil(minPartitions / files.length));
    const edge = (index: number): number => Math.floor((index * size) / count);
    for (let index = 0; index < count; index++)
      splits.push({ kind: 'text', path: file, start: edge(index), end: edge(index + 1) });
  }
  return splits;
}

export async function readTextSplit({ path, start, end }: TextSplit, emit: Emit<string>): Promise<void> {
  const file = await open(path);
  const read = async (from: number, length: number): Promise<Buffer> => {
    const { buffer, bytesRead } = await file.read(Buffer.allocUnsafe(length), 0, length, from);
    return buffer.subarray(0, bytesRead);
  };
  const lineStartFrom = async (position: number): Promise<number> => {
    if (position === 0) return 0;
    for (let from = position - 1; ; from += READ_AHEAD) {
      const bytes = await read(from, READ_AHEAD);
      if (bytes.includes(NEWLINE)) return from + bytes.indexOf(NEWLINE) + 1;
      if (bytes.length < READ_AHEAD) return from + bytes.length;
    }
  };
  try {
    const from = await lineStartFrom(start);
    const bytes = await read(from, (await lineStartFrom(end)) - from);
    if (!isUtf8(bytes))
      throw new GridlakeError('this is not UTF-8 text', {
        file: path,
        fix: 'unpack it, or save it as UTF-8',
      });
    const lines = (from === 0 ? bytes.toString().replace(/^\uFEFF/, '') : bytes.toString()).split(/\r\n?|\n/);
    if (lines.at(-1) === '') lines.pop();
    for (const line of lines) emit(line);
  } finally {
    await file.close();
  }
}
