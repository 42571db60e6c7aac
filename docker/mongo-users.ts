// Gives the database of MONGO_ROOT_URI a user for the pipeline and one for Grafana, or renews their passwords.
import { withMongo } from '../services/publish/mongo/connect.js';
import { GridlakeError, userFacing } from '../services/runtime/errors.js';

function required(name: string): string {
  const value = process.env[name];
  if (!value) throw new GridlakeError(`${name} is not set`);
  return value;
}

try {
  const users = [
    { name: 'writer', pwd: required('MONGO_WRITER_PASSWORD'), roles: ['readWrite'] },
    { name: 'reader', pwd: required('MONGO_READER_PASSWORD'), roles: ['read'] },
  ];
  await withMongo(required('MONGO_ROOT_URI'), async (database) => {
    for (const { name, ...settings } of users) {
      const found = (await database.command({ usersInfo: name })).users as unknown[];
      await database.command({ [found.length > 0 ? 'updateUser' : 'createUser']: name, ...settings });
    }
  });
} catch (error) {
  console.error(`Error: ${userFacing(error).message}`);
  process.exitCode = 1;
}
