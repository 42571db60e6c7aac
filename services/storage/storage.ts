export interface FileInfo {
  bytes: number;
  /** Epoch milliseconds. A rename keeps it. */
  modified: number;
  isFolder?: true;
}

/** Where a lake's files are kept. Paths are relative, with `/`, and parent folders are made as needed. */
export interface Storage {
  /** The file's full path or URL, fit to be shown. */
  locate(path?: string): string;
  /** Where Spark's executors find it. */
  clusterUri(path: string): string;
  /** Undefined when there is no such file. */
  read(path: string): Promise<Buffer | undefined>;
  stat(path: string): Promise<FileInfo | undefined>;
  /** The names in a folder, sorted. None when there is no such folder. */
  list(folder: string): Promise<string[]>;
  /** Durable once it resolves, but not atomic: write to one path, then rename. */
  write(path: string, content: Uint8Array | string): Promise<void>;
  /** Like `write`, from a local file that it may consume. */
  put(path: string, localFile: string): Promise<void>;
  /** Of a file or folder. Atomic, and replaces a file. Without `makeFolder`, it fails where the target's folder is missing. */
  rename(from: string, to: string, makeFolder?: boolean): Promise<void>;
  /** A file or a whole folder. It need not exist. */
  remove(path: string): Promise<void>;
  /** Removes the lake's own folder if nothing is in it. */
  removeIfEmpty(): Promise<void>;
  /** A path on this machine with the file's content. The hash lets a remote storage keep a copy. */
  localPath(path: string, sha256: string): Promise<string>;
  /** Deletes the copies that a remote storage keeps on this machine, but for those with these hashes. */
  dropCopies?(kept: readonly string[]): Promise<void>;
  /** The hash of what is stored now. */
  sha256(path: string): Promise<string>;
}
