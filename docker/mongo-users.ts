// Gives MongoDB's root, writer and reader the passwords that are in force, and makes the last two if they are missing.
import type { Db } from 'mongodb';
import { LoginRefused, withMongo } from '../services/publish/mongo/connect.js';
import { GridlakeError, userFacing } from '../services/base/errors.js';
import { mongoUri, PasswordVolume } from './password-volume.js';

/** What a volume has if an earlier release made it with no .env. */
const RELEASED_ROOT_PASSWORD = 'change-me-root';

const { MONGO_ADDRESS: address, MONGO_ROOT_USERNAME: root = 'root', OLD_PASSWORD: old } = process.env;
const volume = new PasswordVolume();

async function renewUsers(database: Db, signedInWith: string): Promise<void> {
  const users = [
    { name: 'writer', pwd: volume.get('MONGO_WRITER_PASSWORD'), roles: ['readWrite'] },
    { name: 'reader', pwd: volume.get('MONGO_READER_PASSWORD'), roles: ['read'] },
  ];
  for (const { name, ...settings } of users) {
    const found = (await database.command({ usersInfo: name })).users as unknown[];
    await database.command({ [found.length > 0 ? 'updateUser' : 'createUser']: name, ...settings });
  }
  const pwd = volume.get('MONGO_ROOT_PASSWORD');
  // In the journal, before the earlier one is forgotten.
  if (pwd !== signedInWith)
    await database.admin().command({ updateUser: root, pwd, writeConcern: { j: true } });
}

async function signInAndRenew(): Promise<void> {
  const known = [volume.get('MONGO_ROOT_PASSWORD'), ...volume.earlierRoots(), RELEASED_ROOT_PASSWORD];
  for (const password of new Set(old ? [old, ...known] : known)) {
    try {
      const uri = `${mongoUri(root, password, address!)}?authSource=admin`;
      return await withMongo(uri, (database) => renewUsers(database, password));
    } catch (error) {
      if (!(error instanceof LoginRefused)) throw error;
    }
  }
  throw new GridlakeError(
    old
      ? "OLD_PASSWORD is not the password of MongoDB's root"
      : "MongoDB's root has a password that the passwords' volume never held",
    { fix: 'run `docker compose run --rm -e OLD_PASSWORD=EARLIER mongo-users`, then `docker compose up -d`' },
  );
}

try {
  await signInAndRenew();
  volume.forgetEarlierRoots();
} catch (error) {
  console.error(`Error: ${userFacing(error).message}`);
  process.exitCode = 1;
}
