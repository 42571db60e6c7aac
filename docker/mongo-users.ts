// Gives the database of MONGO_ROOT_URI a user that writes and one that reads, or renews their passwords.
// With OLD_PASSWORD it signs in with that, and changes root's too.
import { LoginRefused, withMongo } from '../services/publish/mongo/connect.js';
import { GridlakeError, userFacing } from '../services/runtime/errors.js';

const { OLD_PASSWORD: old } = process.env;

function required(name: string): string {
  const value = process.env[name];
  if (!value) throw new GridlakeError(`${name} is not set`);
  return value;
}

const refusal = (): GridlakeError =>
  new GridlakeError(
    old
      ? "OLD_PASSWORD is not the password of MongoDB's root"
      : 'MongoDB refused MONGO_ROOT_PASSWORD, since its volume keeps the earlier one, whatever .env says now',
    {
      fix:
        'run `docker compose run --rm -e OLD_PASSWORD=EARLIER mongo-users`, then `docker compose up -d`. ' +
        'If you had set none, EARLIER is change-me-root',
    },
  );

const defaults = Object.keys(process.env).filter((name) => process.env[name]!.startsWith('change-me-'));
if (defaults.length > 0) {
  console.error(
    `Warning: default passwords are in use: ${defaults.sort().join(', ')}. To change them, see docs/deployment.md#passwords`,
  );
}

try {
  const users = [
    { name: 'writer', pwd: required('MONGO_WRITER_PASSWORD'), roles: ['readWrite'] },
    { name: 'reader', pwd: required('MONGO_READER_PASSWORD'), roles: ['read'] },
  ];
  const uri = required('MONGO_ROOT_URI');
  await withMongo(
    old ? uri.replace(/root:.*@/, `root:${encodeURIComponent(old)}@`) : uri,
    async (database) => {
      for (const { name, ...settings } of users) {
        const found = (await database.command({ usersInfo: name })).users as unknown[];
        await database.command({ [found.length > 0 ? 'updateUser' : 'createUser']: name, ...settings });
      }
      if (!old) return;
      await database.admin().command({ updateUser: 'root', pwd: required('MONGO_ROOT_PASSWORD') });
      console.error("The password of MongoDB's root is now MONGO_ROOT_PASSWORD.");
    },
  );
} catch (error) {
  console.error(`Error: ${(error instanceof LoginRefused ? refusal() : userFacing(error)).message}`);
  process.exitCode = 1;
}
