// Preloaded into a gridlake process, whose clock then starts at TEST_NOW, in epoch milliseconds. A scheduler keeps the
// real time, and each of its runs starts at the time in the file TEST_NOW_FILE. With TEST_SINCE, it was TEST_NOW at that
// real time, so one process's clock goes on from another's.
import { readFileSync } from 'node:fs';

const { TEST_NOW, TEST_NOW_FILE, TEST_SINCE } = process.env;
const start = TEST_NOW ?? (process.send && readFileSync(TEST_NOW_FILE, 'utf8'));
const Real = Date;
const shift = Number(start) - Number(TEST_SINCE ?? Real.now());

if (start) {
  globalThis.Date = new Proxy(Real, {
    construct: (target, given) => (given.length > 0 ? new target(...given) : new target(Real.now() + shift)),
    get: (target, name) => (name === 'now' ? () => Real.now() + shift : target[name]),
  });
}
