import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cacheFolder } from '../../base/cache-folder.js';
import { sha256 } from '../../base/hash.js';
import type { Reporter } from '../../base/reporter.js';
import { clockText } from '../../base/time-zone.js';
import { counted, groupDigits, listed } from '../../base/words.js';

const MOST_LINES = 6;

/** Something to say of a zone, and the hours that it is true of, if it is about hours. */
export type Note = readonly [text: string, times?: readonly number[]];

/** What a command finds in its feeds. It is told at the end, in a few lines. */
export class Notes {
  private readonly bySource = new Map<string, Map<string | number, readonly Note[]>>();

  /** Notes replace those of the same subject, as when a year is derived again. */
  set(source: string, subject: string | number, notes: readonly Note[]): void {
    if (!this.bySource.has(source)) this.bySource.set(source, new Map());
    this.bySource.get(source)!.set(subject, notes);
  }

  /** Many notes on several zones go to a file of that lake's, and are summed up. Without `lake`, all are told. */
  tell(reporter: Reporter, lake?: string): void {
    const notes = this.joined();
    const lines = notes.map(({ source, text, times }) => {
      if (!times) return `${source}: ${text}.`;
      const [first, last] = [clockText(times[0]!), clockText(times.at(-1)!)];
      const when = times.length === 1 ? `at ${first}` : `between ${first} and ${last}`;
      return `${source}: ${text} (${counted(times.length, 'hour')} ${when} UTC).`;
    });
    const sources = [...new Set(notes.map(({ source }) => source))];
    const file = lake && lines.length > MOST_LINES && sources.length > 1 && saved(lines, lake);
    if (!file) return lines.forEach((line) => reporter.notice(line));
    for (const [start, title] of [
      ['left blank', 'Hours left blank'],
      ['estimated', 'Hours estimated'],
    ] as const) {
      const counts = sources.flatMap((source) => {
        const own = notes.filter((note) => note.source === source && note.text.startsWith(start));
        const { size } = new Set(own.flatMap(({ times = [] }) => times));
        return size > 0 ? { source, size } : [];
      });
      const largest = counts
        .sort((a, b) => b.size - a.size)
        .map(({ source, size }) => `${source} ${groupDigits(size)}`);
      if (largest.length > 0) reporter.notice(`${title}: ${listed(largest, 6)}.`);
    }
    reporter.notice(`The reasons, and what is left out, are in ${file} (${counted(lines.length, 'note')}).`);
  }

  private joined(): { source: string; text: string; times?: number[] }[] {
    return [...this.bySource].flatMap(([source, subjects]) => {
      const all = [...subjects.values()].flat();
      return [...new Set(all.map(([text]) => text))].map((text) => {
        const times = all.flatMap((note) => (note[0] === text ? (note[1] ?? []) : []));
        return { source, text, times: times.length > 0 ? times.sort((a, b) => a - b) : undefined };
      });
    });
  }
}

function saved(lines: readonly string[], lake: string): string | undefined {
  const file = join(cacheFolder('feeds'), `notes-${sha256(lake).slice(0, 8)}.txt`);
  try {
    mkdirSync(cacheFolder('feeds'), { recursive: true, mode: 0o700 });
    writeFileSync(file, `${lines.join('\n')}\n`);
    return file;
  } catch {
    return undefined;
  }
}
