#!/usr/bin/env node
// Before anything is loaded, so that a stack names source files. It slows the start.
if (process.env.GRIDLAKE_DEBUG) process.setSourceMapsEnabled(true);

const { runProgram } = await import('./program.js');
await runProgram(process.argv.slice(2));
// Once nothing is left to do, Node would spend 20 ms on taking apart memory that the system takes back anyway.
if (process.listenerCount('beforeExit') === 0) process.once('beforeExit', () => process.exit());
