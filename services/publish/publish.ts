import type { LakeWriter } from '../lake/writer.js';
import { publishCsv } from './files.js';
import type { Result } from './result.js';

export type PublishedResult<R extends Result> = R & { path: string; sha256: string };

export async function publishFiles<R extends Result>(
  writer: LakeWriter,
  out: string,
  results: readonly R[],
): Promise<PublishedResult<R>[]> {
  const published = [];
  for (const result of results) published.push({ ...result, ...(await publishCsv(writer, out, result)) });
  return published;
}

/** Returns how many collections had to be written. Files come first, so that they are there if MongoDB is down. */
export async function publishCollections(
  uri: string,
  results: readonly PublishedResult<Result>[],
  options: { generated: boolean; force: boolean },
): Promise<number> {
  const { withMongo, publishResults } = await import('./mongo/mongo.js');
  return withMongo(uri, (database) => publishResults(database, results, options));
}
