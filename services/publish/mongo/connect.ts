import { type Db, MongoClient } from 'mongodb';
import { withoutSecrets } from '../../base/address.js';
import { GridlakeError, messageOf } from '../../base/errors.js';

const DEFAULT_DATABASE = 'gridlake';
/** Each holds unless the URI sets it. */
const PATIENCE = { serverSelectionTimeoutMS: 5000, socketTimeoutMS: 60_000 };
const AUTHENTICATION_FAILED = 18;
const UNAUTHORIZED = 13;

/** Up to the last `@`, so that a password with unescaped marks is taken whole. */
const CREDENTIALS = /^([^/]*\/\/)?(.*)@/s;

const READ_OPTION = /^(readPreference|readPreferenceTags|maxStalenessSeconds|readConcernLevel)=/i;

/** We read only to check our own writes, which only the primary is sure to have. That is the driver's default. */
const withoutReadOptions = (uri: string): string =>
  uri.replace(/\?(.*)/s, (_, options: string) => {
    const kept = options.split('&').filter((option) => !READ_OPTION.test(option));
    return kept.length > 0 ? `?${kept.join('&')}` : '';
  });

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

function clientFor(uri: string): MongoClient {
  try {
    // An unescaped mark in a password makes the driver take part of it for the host, and name it in errors.
    if (/[/?#@]/.test(CREDENTIALS.exec(uri)?.[2] ?? '')) throw new Error('unescaped');
    const patience = Object.fromEntries(
      Object.entries(PATIENCE).filter(([name]) => !new RegExp(`[?&]${name}=`, 'i').test(uri)),
    );
    return new MongoClient(withoutReadOptions(uri), { appName: 'gridlake', ...patience });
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
  const client = clientFor(uri);
  try {
    await client.connect();
    return await work(client.db(/^mongodb(\+srv)?:\/\/[^/]+\/[^?]/.test(uri) ? undefined : DEFAULT_DATABASE));
  } catch (error) {
    throw error instanceof GridlakeError ? error : explain(error, uri);
  } finally {
    await client.close().catch(() => {});
  }
}
