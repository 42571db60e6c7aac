import { HOUR_MS } from '../../base/durations.js';
import type { Period } from '../../base/periods.js';
import type { Figure, Stretch } from './figures.js';

// Thirty zones have two million hourly figures, so each is kept as its step from the one before, mostly in one sign.
// The signs need no escape in JSON or in a script element. The first 64 end a number, and the others go before them.
const SIGNS = Array.from({ length: 92 }, (_, index) => 35 + index).filter(
  (sign) => sign !== 60 && sign !== 92,
);
const DIGITS = Array.from({ length: 128 }, (_, sign) => SIGNS.indexOf(sign));
const LAST = 64;
const LEADING = SIGNS.length - LAST;
const BLANK = 0;
const TENTHS = 1000;

/** Tenths below 100, and then whole numbers. NaN is a blank. For a year's hours at most. */
export function packFigures(figures: ArrayLike<number>): string {
  const signs: number[] = [];
  for (let index = 0, before = 0; index < figures.length; index++) {
    const figure = figures[index]!;
    let rest = BLANK;
    if (!Number.isNaN(figure)) {
      const code = Math.round(figure < 100 ? figure * 10 : figure - 100 + TENTHS);
      rest = code > before ? 2 * (code - before) : 2 * (before - code) + 1;
      before = code;
    }
    for (; rest >= LAST; rest = Math.floor((rest - LAST) / LEADING))
      signs.push(SIGNS[LAST + ((rest - LAST) % LEADING)]!);
    signs.push(SIGNS[rest]!);
  }
  return String.fromCharCode.apply(null, signs);
}

export function unpackFigures(text: string): (number | null)[] {
  const figures: (number | null)[] = [];
  for (let index = 0, code = 0, step = 0, weight = 1; index < text.length; index++) {
    const digit = DIGITS[text.charCodeAt(index)]!;
    step += digit * weight;
    weight *= LEADING;
    if (digit >= LAST) continue;
    if (step !== BLANK) code += step % 2 === 0 ? step / 2 : (1 - step) / 2;
    figures.push(step === BLANK ? null : code < TENTHS ? code / 10 : code - TENTHS + 100);
    [step, weight] = [0, 1];
  }
  return figures;
}

/** A column's figure for each hour of the period. */
export function unpackColumn(stretches: Stretch[], name: string, { from, until }: Period): Figure[] {
  const figures = Array<Figure>((until - from) / HOUR_MS).fill(null);
  for (const { start, hours, columns } of stretches) {
    const first = (start - from) / HOUR_MS;
    if (!(name in columns) || first >= figures.length || first + hours <= 0) continue;
    const own = unpackFigures(columns[name]!);
    for (let hour = Math.max(0, -first); hour < hours && first + hour < figures.length; hour++)
      figures[first + hour] = own[hour]!;
  }
  return figures;
}
