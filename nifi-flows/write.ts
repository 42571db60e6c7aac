import { writeFile } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import { format, resolveConfig } from 'prettier';
import { FLOW } from './flow.js';

const filepath = fileURLToPath(new URL('../../nifi-flows/gridlake.json', import.meta.url));
await writeFile(
  filepath,
  await format(JSON.stringify(FLOW), { ...(await resolveConfig(filepath)), filepath }),
);
