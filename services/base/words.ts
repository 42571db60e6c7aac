// Intl is avoided here: its first use costs more than a small query.
export const groupDigits = (value: number | string): string =>
  String(value).replace(/\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ','));

/** "1 zone", "1,200 rows". */
export const counted = (count: number, one: string, many = `${one}s`): string =>
  `${groupDigits(count)} ${count === 1 ? one : many}`;

/** "AT, BE, CH and 4 more". */
export function listed(names: readonly string[], most = 12): string {
  const shown = names.slice(0, most).join(', ');
  return names.length > most ? `${shown} and ${groupDigits(names.length - most)} more` : shown;
}

export function byteSize(bytes: number): string {
  if (bytes < 1e3) return `${bytes} B`;
  if (bytes < 1e6) return `${(bytes / 1e3).toFixed(0)} kB`;
  return bytes < 1e9 ? `${(bytes / 1e6).toFixed(1)} MB` : `${(bytes / 1e9).toFixed(2)} GB`;
}

/** "40 s", "3 min", "5 h", "12 days". */
export function roughDuration(ms: number): string {
  const seconds = Math.ceil(ms / 1000);
  if (seconds < 90) return `${seconds} s`;
  if (seconds < 5400) return `${Math.round(seconds / 60)} min`;
  return seconds < 172_800 ? `${Math.round(seconds / 3600)} h` : counted(Math.round(seconds / 86_400), 'day');
}

/** Never rounds a few to none, or most to all. */
export function share(part: number, whole: number): string {
  const percent = (100 * part) / whole;
  if (percent > 0 && percent < 0.1) return 'under 0.1%';
  return percent > 99.9 && percent < 100 ? 'over 99.9%' : `${Number(percent.toFixed(1))}%`;
}

/** Of a chance from 0 to 1: "83 times in 100". A few past cases can show no certainty. */
export const timesIn100 = (chance: number): string =>
  `${chance > 0.95 ? 'over 95' : Math.round(100 * chance)} times in 100`;

/** One argument of a command that a message suggests. */
export const shellWord = (text: string): string =>
  /^[\w@%+=:,./-]+$/.test(text) ? text : `'${text.replaceAll("'", `'\\''`)}'`;
