// `settle` fills the passwords' volume before the other services start. `show` prints what is in force.
import { GridlakeError, userFacing } from '../services/base/errors.js';
import { isPublished, PASSWORD_NAMES, PasswordVolume } from './password-volume.js';

const SHOW = 'docker compose run --rm passwords show';
const volume = new PasswordVolume();

function settle(): void {
  volume.settle(process.env, process.env.MONGO_ADDRESS!);
  for (const name of PASSWORD_NAMES)
    if (isPublished(process.env[name]))
      console.error(`Warning: ${name} in .env is a published example, so a random one takes its place.`);
  console.error(`To see the passwords, run \`${SHOW}\`.`);
}

try {
  const action = process.argv[2];
  if (action === 'settle') settle();
  else if (action === 'show') for (const name of PASSWORD_NAMES) console.log(`${name}=${volume.get(name)}`);
  else throw new GridlakeError('there is no such action', { fix: `run \`${SHOW}\`` });
} catch (error) {
  console.error(`Error: ${userFacing(error).message}`);
  process.exitCode = 1;
}
