import { GridlakeError } from '../../runtime/errors.js';

/** A URL gave no file: the host is out of reach, refuses, or wants an account. */
export class DownloadError extends GridlakeError {
  override name = 'DownloadError';
}
