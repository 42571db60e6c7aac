import { printableLines } from '../base/printable.js';
import type { Reporter } from '../base/reporter.js';
import { type Places, withPlaces } from '../base/suggestions.js';
import { groupDigits } from '../base/words.js';

const BAR_WIDTH = 24;
const REDRAW_MS = 80;
const LOG_EVERY_MS = 5000;

/** Progress on standard error: one line that is redrawn on a terminal, and plain lines in a log. */
class Terminal implements Reporter {
  /** The settings of the command that is running. */
  places: Places = {};
  private readonly live = process.stderr.isTTY && process.env.TERM !== 'dumb';
  private step = '';
  private startedAt = 0;
  private shownAt = 0;
  private drawn = false;

  /** A message as the user gets it. */
  shown(message: string): string {
    return printableLines(withPlaces(message, this.places));
  }

  notice(text: string): void {
    this.clear();
    process.stderr.write(`${this.shown(text)}\n`);
  }

  progress(step: string, done: number, total: number, detail?: string): void {
    if (done >= total) return this.clear();
    const now = performance.now();
    // In a log the lines come ever more slowly, so that a long step takes only a few.
    const pauseMs = this.live
      ? detail
        ? 0
        : REDRAW_MS
      : Math.max(LOG_EVERY_MS, 2 * (this.shownAt - this.startedAt));
    if (step !== this.step) [this.step, this.startedAt] = [step, now];
    else if (now - this.shownAt < pauseMs) return;
    this.shownAt = now;
    const figures = `${groupDigits(done)} of ${groupDigits(total)}${detail ? `, ${detail}` : ''}`;
    if (!this.live) return this.notice(`${step}: ${figures}`);
    const bar = '█'.repeat(Math.round((done / total) * BAR_WIDTH)).padEnd(BAR_WIDTH, '░');
    process.stderr.write(
      `\r\x1b[K${`${step} ${bar} ${figures}`.slice(0, (process.stderr.columns || 80) - 1)}`,
    );
    this.drawn = true;
  }

  clear(): void {
    if (this.drawn) process.stderr.write('\r\x1b[K');
    this.drawn = false;
  }
}

export const terminal = new Terminal();
