// `npm run serve`: `gridlake serve`, with a run every hour.
import { runProgram } from './program.js';

process.chdir(process.env.INIT_CWD ?? '.');
await runProgram(['serve', ...process.argv.slice(2)], { cron: '10 * * * *' });
