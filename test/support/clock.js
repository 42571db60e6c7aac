// Preloaded into a gridlake process, whose clock then starts at TEST_NOW, in epoch milliseconds.
const Real = Date;
const shift = Number(process.env.TEST_NOW) - Real.now();

globalThis.Date = new Proxy(Real, {
  construct: (target, given) => (given.length > 0 ? new target(...given) : new target(Real.now() + shift)),
  get: (target, name) => (name === 'now' ? () => Real.now() + shift : target[name]),
});
