import { closeSync, openSync, readSync } from 'node:fs';
import { LIMITS } from '../base/limits.js';
import { peekText } from '../base/text.js';

export type FileKind =
  'empty' | 'zip' | 'gzip' | 'avro' | 'parquet' | 'old-excel' | 'web-page' | 'binary' | 'wide-text' | 'text';

const SIGNATURES: [string, FileKind][] = [
  ['PK\x03\x04', 'zip'],
  ['PK\x05\x06', 'zip'],
  ['\x1f\x8b', 'gzip'],
  ['Obj\x01', 'avro'],
  ['PAR1', 'parquet'],
  ['\xd0\xcf\x11\xe0', 'old-excel'],
];

export function readHead(path: string): Buffer {
  const head = Buffer.allocUnsafe(LIMITS.headBytes);
  const file = openSync(path, 'r');
  try {
    return head.subarray(0, readSync(file, head));
  } finally {
    closeSync(file);
  }
}

/** Tells a file's kind from its first bytes. Its name plays no part. */
export function kindOf(head: Buffer, encoding?: string): FileKind {
  if (head.length === 0) return 'empty';
  const start = head.toString('latin1', 0, 512);
  const signed = SIGNATURES.find(([signature]) => start.startsWith(signature));
  if (signed) return signed[1];
  const text = peekText(head.subarray(0, 512), encoding);
  // Zeros between the letters and the separators of a header are UTF-16 or UTF-32.
  if (text.split('\0').length > 16)
    return /^[\0\s -\ufffc]*[,;|\t]\0/.test(text.slice(0, 200)) ? 'wide-text' : 'binary';
  return /^\s*(<\?xml[^>]*>\s*)?<(!doctype html|!--|(html|head|body|meta|script|title|form|div)\b)/i.test(
    text,
  )
    ? 'web-page'
    : 'text';
}

/** Hidden files, a spreadsheet's lock files, unfinished downloads, side files, and what macOS and npm leave about. */
export const isClutter = (name: string): boolean =>
  /^(\.(?!\.?$)|~\$|__MACOSX$|node_modules$)|\.(crdownload|part|download)$/.test(name) || isSideFile(name);

export const SIDE_FILE_ENDING = '.provenance.json';

/** It says where the file beside it comes from, and holds no data. */
export const isSideFile = (name: string): boolean => name.endsWith(SIDE_FILE_ENDING);
