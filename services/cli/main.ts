#!/usr/bin/env node
// Before anything is loaded, so that a stack names source files. It slows the start.
if (process.env.GRIDLAKE_DEBUG) process.setSourceMapsEnabled(true);

const { runProgram } = await import('./program.js');
await runProgram(process.argv.slice(2));
