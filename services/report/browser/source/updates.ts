import type { Payload } from '../figures.js';
import { ownAddress } from './server.js';

const ASK_EVERY_MS = 2000;

/** The parts that the server writes as markup. */
const WRITTEN = ['header .lead', '#notes', '.colophon'];

const policyOf = (page: Document) => page.querySelector('meta[http-equiv]')!.getAttribute('content');

async function takeNewPage(): Promise<Payload> {
  const reply = await fetch(ownAddress());
  const page = new DOMParser().parseFromString(await reply.text(), 'text/html');
  // The policy has the scripts' hashes, and another release's data may not fit these scripts.
  if (policyOf(page) !== policyOf(document)) location.reload();
  for (const part of WRITTEN)
    document.querySelector(part)!.replaceChildren(...page.querySelector(part)!.childNodes);
  return JSON.parse(page.getElementById('data')!.textContent) as Payload;
}

/** Tells of each newer page that the server draws, and of whether it answers. */
export function watchServer(onNews: (payload: Payload) => void, onReach: (isReached: boolean) => void): void {
  async function look(): Promise<boolean> {
    const reply = await fetch(ownAddress(), { method: 'HEAD' });
    const drawnAt = document.querySelector<HTMLTimeElement>('.colophon time')!.dateTime;
    if (reply.ok && reply.headers.get('gridlake-drawn-at') !== drawnAt) onNews(await takeNewPage());
    return reply.ok;
  }
  async function keepLooking(): Promise<void> {
    if (!document.hidden) onReach(await look().catch(() => false));
    setTimeout(() => void keepLooking(), ASK_EVERY_MS);
  }
  setTimeout(() => void keepLooking(), ASK_EVERY_MS);
}
