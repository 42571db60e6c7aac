import { GridlakeError } from '../base/errors.js';
import { quoted } from './refusals.js';

/** For each field, patterns for its simplified name. An earlier pattern beats a later one. */
export type Aliases<Field extends string> = Record<Field, readonly RegExp[]>;

/** Only the ASCII letters and digits, which survive case, spacing, code pages and Avro's rules for names. */
export const simplify = (name: string): string =>
  name
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[^a-z\d]/g, '');

/** The cells whose names fit each field best. Fields that no name fits are left out. */
export function matchNames<Field extends string>(
  simple: readonly string[],
  aliases: Aliases<Field>,
): Partial<Record<Field, number[]>> {
  const found: Partial<Record<Field, number[]>> = {};
  for (const field of Object.keys(aliases) as Field[]) {
    const best = aliases[field].find((pattern) => simple.some((name) => pattern.test(name)));
    if (best) found[field] = simple.flatMap((name, cell) => (best.test(name) ? [cell] : []));
  }
  return found;
}

/** Refuses a header that lacks a required field or has one twice. `required` says what each is called. */
export function placeFields<Field extends string>(
  names: readonly string[],
  found: Partial<Record<Field, number[]>>,
  required: Partial<Record<Field, string>>,
  line: number,
): Partial<Record<Field, number>> {
  for (const field of Object.keys(required) as Field[]) {
    if (found[field]) continue;
    throw new GridlakeError(`the header has no column ${required[field]}`, {
      line,
      fix: 'add the column or correct its name, or download the file again',
    });
  }
  const places: Partial<Record<Field, number>> = {};
  for (const field of Object.keys(found) as Field[]) {
    const [cell, other] = found[field]!;
    places[field] = cell;
    if (other === undefined) continue;
    throw new GridlakeError(
      `columns ${cell! + 1} and ${other + 1}, ${quoted(names[cell!]!)} and ${quoted(names[other]!)}, mean the same`,
      {
        line,
        fix: 'remove or rename one of them',
      },
    );
  }
  return places;
}
