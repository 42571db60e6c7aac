// Preloaded into a gridlake process, whose clock then starts at TEST_NOW, in epoch milliseconds. A scheduler keeps the
// real time, and each of its runs starts at the time in the file TEST_NOW_FILE.
import { readFileSync } from 'node:fs';

const { TEST_NOW, TEST_NOW_FILE } = process.env;
const start = TEST_NOW ?? (process.send && readFileSync(TEST_NOW_FILE, 'utf8'));
const Real = Date;
const shift = Number(start) - Real.now();

if (start) {
  globalThis.Date = new Proxy(Real, {
    construct: (target, given) => (given.length > 0 ? new target(...given) : new target(Real.now() + shift)),
    get: (target, name) => (name === 'now' ? () => Real.now() + shift : target[name]),
  });
}
