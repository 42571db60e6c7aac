import { defaultSources } from '../../ingest/default-sources.js';
import type { IngestOptions } from '../options.js';

/** The files, folders and addresses that an ingest may read. */
export const inputsOf = ({ sources = [], inboxes = [], download, mirror }: IngestOptions): string[] => [
  ...(sources.length > 0 ? sources : defaultSources({ ...download, mirror })),
  ...inboxes,
];
