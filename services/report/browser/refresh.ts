// Reloads a served page once the server has drawn a newer one.
const ASK_EVERY_MS = 2000;
/** It waits so long after a click or a key, so that it takes nothing from under the reader's hands. */
const IDLE_MS = 10_000;

const drawnAt = document.querySelector<HTMLTimeElement>('.colophon time')!.dateTime;
const unreached = Object.assign(document.createElement('p'), {
  className: 'generated',
  textContent: 'The server cannot give a newer report at the moment, so this one may be out of date.',
});
let touched = -Infinity;
for (const type of ['pointerdown', 'keydown']) addEventListener(type, () => (touched = performance.now()));

async function look(): Promise<void> {
  // An address with a password in it cannot be fetched.
  const reply = await fetch(location.origin + location.pathname, { method: 'HEAD' }).catch(() => undefined);
  const newest = reply?.ok ? reply.headers.get('gridlake-drawn-at') : null;
  if (newest === null) return document.body.prepend(unreached);
  unreached.remove();
  if (newest !== drawnAt && performance.now() - touched > IDLE_MS) location.reload();
}

async function keepLooking(): Promise<void> {
  if (!document.hidden) await look();
  setTimeout(() => void keepLooking(), ASK_EVERY_MS);
}

setTimeout(() => void keepLooking(), ASK_EVERY_MS);
