import type { Stamp } from '../../storage/download/request.js';
import type { Problem } from '../../table/problem.js';
import type { Named } from '../../table/unpack.js';

export type { LocalFile } from '../../table/unpack.js';

export interface FetchContext {
  /** A scratch folder for copies. */
  folder: string;
  /** Fires when the command has failed elsewhere. */
  signal: AbortSignal;
}

/** One file, wherever it is kept. This is all that ingest knows of disks and servers. */
export interface Source extends Named {
  remote: boolean;
  /** It lies in an inbox, and the command does not name it. */
  inInbox?: boolean;
  /** Makes it a file on this machine, or resolves to undefined if it still has the `known` stamp. */
  fetch(
    known: Stamp | undefined,
    context: FetchContext,
  ): Promise<{ path: string; stamp?: Stamp } | undefined>;
}

/** What one argument of the command stands for. */
export interface Listing {
  name: string;
  isFolder: boolean;
  /** It is no error if nothing in it is usable. */
  mayBeEmpty?: boolean;
  sources: Source[];
  /** What could not be listed. */
  problems: Problem[];
}
