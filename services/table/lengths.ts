import { DAY_MS, HOUR_MS, MINUTE_MS } from '../base/durations.js';

const UNITS: [name: RegExp, ms: number][] = [
  [/^(ms|msecs?|millis|milliseconds?)$/, 1],
  [/^(s|secs?|sek|seconds?|secondes?|sekunden?|second[oi]|segundos?|seconden)$/, 1000],
  [/^(m|mins?|minut(e[snr]?|os?|i)?)$/, MINUTE_MS],
  [/^(h|hrs?|hours?|std|stunden?|heures?|or[ae]|horas?|uur|uren)$/, HOUR_MS],
  [/^(d|days?|tage?|jours?|giorn[oi]|d[ií]as?|dagen)$/, DAY_MS],
];
const NUMBER = String.raw`\d+(?:[.,]\d+)?(?:e[+-]?\d+)?`;
const BARE = new RegExp(`^${NUMBER}$`);
const PART = new RegExp(String.raw`(${NUMBER}) ?(\p{L}+)\.?[ ,]*`, 'gu');
const CLOCK = /^(?:(\d+)(?:-|\.| days?,? |d ))?(\d+):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?$/;

const unitCalled = (word: string): number => UNITS.find(([name]) => name.test(word))?.[1] ?? NaN;
const numberOf = (text: string): number => Number(text.replace(',', '.'));

/** The milliseconds of the unit in a name such as "Duration (min)" or "runtime_s", and NaN if it has none. */
export function lengthUnitIn(name: string): number {
  const words = name
    .replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2')
    .toLowerCase()
    .replace(/\bd['’]/g, '');
  if (/\bmm:ss/.test(words) && !/h:mm/.test(words)) return 1000;
  if (/h:mm/.test(words)) return MINUTE_MS;
  const units = new Set(words.split(/\P{L}+/u).map(unitCalled));
  units.delete(NaN);
  return units.size === 1 ? [...units][0]! : NaN;
}

/**
 * The milliseconds of "01:30:00", "2-03:00:00", "1h 30m", "PT15M" or "90 s", and NaN for anything else.
 * `unit` is that of a bare number. "01:30" is hours and minutes, unless the unit is seconds.
 */
export function lengthOf(cell: string, unit = NaN): number {
  const text = cell.toLowerCase();
  if (BARE.test(text)) return Math.round(numberOf(text) * unit);
  // A spreadsheet keeps a length as a time on its day zero.
  const [, days, first, second, third] = CLOCK.exec(text.replace(/^1899-12-30t(.*?)z?$/, '$1')) ?? [];
  if (first) {
    const scale = unit === 1000 && !days && !third ? 1000 : MINUTE_MS;
    const clock = (Number(first) * 60 + Number(second)) * scale + Number(third ?? 0) * 1000;
    return Math.round(Number(days ?? 0) * DAY_MS + clock);
  }
  // Before the T of ISO 8601, M is a month, which has no one length.
  if (/^p[^t]*m/.test(text)) return NaN;
  const parts = text.startsWith('p') ? text.slice(1).replace('t', '') : text;
  let ms = 0;
  const rest = parts.replace(PART, (_, count: string, word: string) => {
    ms += numberOf(count) * unitCalled(word);
    return '';
  });
  return parts !== '' && rest === '' ? Math.round(ms) : NaN;
}
