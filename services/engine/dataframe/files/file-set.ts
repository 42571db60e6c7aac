import { isHdfs, parseHdfsAddress } from '../../../storage/hdfs/address.js';
import { localPath } from '../../job/local-path.js';
import { wrongArgument } from '../arguments.js';

export type FileFormat = 'csv' | 'json' | 'avro' | 'parquet';

/** Files of the user's. */
export interface FileSet {
  format: FileFormat;
  /** Absolute paths or HDFS addresses, each of a file, a folder or a pattern. */
  paths: string[];
  separator?: string;
}

export interface CsvOptions {
  /** One character. A comma by default. */
  sep?: string;
  delimiter?: string;
}

export const isPattern = (path: string): boolean => /[*?[{]/.test(path);

export function locationOf(path: string): string {
  if (typeof path !== 'string' || !isHdfs(path)) return localPath(path);
  parseHdfsAddress(path);
  return path;
}

export const withoutSecrets = (path: string): string => (isHdfs(path) ? path.replace(/\?.*/, '') : path);

export function separatorOf({ sep, delimiter }: CsvOptions): string | undefined {
  const separator = sep ?? delimiter;
  if (separator === undefined || (typeof separator === 'string' && /^[^"\r\n\0]$/.test(separator)))
    return separator;
  throw wrongArgument('sep', 'one character', separator);
}
