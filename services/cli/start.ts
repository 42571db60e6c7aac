// `npm start`: `gridlake run`, with a generated sample to fall back on.
import { runProgram } from './program.js';

// npm runs scripts in the package's folder, but paths are meant from where the user typed them.
process.chdir(process.env.INIT_CWD ?? '.');
await runProgram(['run', '--or-sample', ...process.argv.slice(2)]);
