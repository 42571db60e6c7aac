import { type Db, MongoClient } from 'mongodb';
import { ConnectionString } from 'mongodb-connection-string-url';
import { withoutSecrets } from '../../base/address.js';
import { GridlakeError, messageOf } from '../../base/errors.js';

const DEFAULT_DATABASE = 'gridlake';
/** Each holds unless the URI sets it. */
const PATIENCE = { serverSelectionTimeoutMS: 5000, socketTimeoutMS: 60_000 };
const AUTHENTICATION_FAILED = 18;
const UNAUTHORIZED = 13;

/** Up to the last `@`, so that a password with unescaped marks is taken whole. */
const CREDENTIALS = /^([^/]*\/\/)?(.*)@/s;

/** We read only to check our own writes, which only the primary is sure to have. That is the driver's default. */
const READ_OPTIONS = ['readPreference', 'readPreferenceTags', 'maxStalenessSeconds', 'readConcernLevel'];

export class LoginRefused extends GridlakeError {}

function explain(error: unknown, uri: string): GridlakeError {
  const { name, code } = error as { name?: string; code?: unknown };
  const file = withoutSecrets(uri);
  if (code === AUTHENTICATION_FAILED) {
    return new LoginRefused('MongoDB refused the user name or password', {
      file,
      fix: 'check both, and add ?authSource=admin if the user was created in that database',
    });
  }
  if (code === UNAUTHORIZED) {
    return new GridlakeError('MongoDB does not let this user write there', {
      file,
      fix: 'connect as a user with the readWrite role on the database',
    });
  }
  const reason = messageOf(error).split('\n')[0]!;
  const fix = 'check that it is running. The result files are written, and the next run publishes them';
  return new GridlakeError(
    `${name === 'MongoServerSelectionError' ? 'MongoDB cannot be reached' : 'MongoDB failed'}: ${reason}`,
    { file, fix },
  );
}

function databaseAt(uri: string): Db {
  try {
    // An unescaped mark in a password makes the driver take part of it for the host, and name it in errors.
    if (/[/?#@]/.test(CREDENTIALS.exec(uri)?.[2] ?? '')) throw new Error('unescaped');
    const url = new ConnectionString(uri);
    for (const name of READ_OPTIONS) url.searchParams.delete(name);
    for (const [name, ms] of Object.entries(PATIENCE))
      if (!url.searchParams.has(name)) url.searchParams.set(name, String(ms));
    const client = new MongoClient(url.toString(), { appName: 'gridlake' });
    return client.db(url.pathname.length > 1 ? undefined : DEFAULT_DATABASE);
  } catch {
    // The driver's own message can quote the URI.
    throw new GridlakeError('this is not a valid MongoDB URI', {
      file: withoutSecrets(uri),
      fix: 'write mongodb://user:password@host:27017/database, percent-encoding : / ? # @ and % in the password',
    });
  }
}

/** Lends `work` the URI's database. Its errors never show the password. */
export async function withMongo<T>(uri: string, work: (database: Db) => Promise<T>): Promise<T> {
  const database = databaseAt(uri);
  try {
    await database.client.connect();
    return await work(database);
  } catch (error) {
    throw error instanceof GridlakeError ? error : explain(error, uri);
  } finally {
    await database.client.close().catch(() => {});
  }
}
