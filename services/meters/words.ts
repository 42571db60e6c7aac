import { type ColumnChoice, plainText } from '../table/chosen-columns.js';
import { type Topic, VOCABULARY } from './vocabulary.js';

const LETTERS: Record<string, string> = { ø: 'o', æ: 'ae', ß: 'ss', ł: 'l', '¿': 'z', '³': '3' };

/** Codes become words first, since their signs and dots would be lost. */
function wordsOf(text: string): string {
  return text
    .replace(/ ?(?:-?>|→) ?/g, ' to ')
    .replace(
      /(?<![\d.])([12])\.(?:8|9|29)\.(\d)(?![\d.])/g,
      (_, flow, rate) =>
        ` ${flow === '1' ? 'obisimport' : 'obisexport'}${rate === '0' ? '' : ` obisrate t${rate}`} `,
    )
    .replace(
      /(?<![\d.])[3-8]\.(?:8|9|29)\.\d(?![\d.])|(?<![a-z])(?:[RQ][ic]?[+−-]|[+−-][RQ][ic]?)(?![a-z\d])/gi,
      ' rplus ',
    )
    .replace(/(?<![a-z])(?:[AP]\+|\+[AP])(?![a-z])|#E\d\b|^E\d$/gi, ' aplus ')
    .replace(/(?<![a-z\d])(?:[AP][−–-]|[−–-][AP])(?![a-z\d])|#B\d\b|^B\d$/gi, ' aminus ')
    .replace(/(?<=\p{Ll}{2})(?=\p{Lu})/gu, ' ')
    .toLowerCase()
    .replace(/[øæßł¿³]/g, (letter) => LETTERS[letter]!)
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .replace(/[^\p{L}\d]+/gu, ' ')
    .trim();
}

const anyOf = (list: string): string => list.trim().split(/\s+/).join('|').replace(/_\??/g, ' ?') || '(?!)';

const PATTERNS = Object.entries(VOCABULARY).map(
  ([topic, { parts, whole }]) =>
    [topic as Topic, new RegExp(`${anyOf(parts)}|\\b(?:${anyOf(whole)})\\b`)] as const,
);

const LONGEST_NAME = 300;

/** What a name or a cell speaks of. */
export function topicsOf(text: string): Set<Topic> {
  const short = text.slice(0, LONGEST_NAME);
  // "15 min" is no minimum, and "kilowatt-hours" no time.
  const words = wordsOf(short).replace(/\d+ ?min\b|watt ?hours?\b/g, '');
  const topics = new Set(PATTERNS.filter(([, pattern]) => pattern.test(words)).map(([topic]) => topic));
  // "p/kWh" is a price, but "Import/kWh" only states its unit.
  if (/[€$£%]|(\b[a-z]{1,3} ?\/ ?|\bper )[km]wh/i.test(short.replace(/[+-]A|A[+-]/, '')))
    topics.add('notEnergy');
  // "kWh/100 km" is an efficiency.
  if (
    /wh ?(\/|per |pro ) ?(\d+ ?)?(km|mi|miles?|m\^?[23²³]|sq ?ft|kg|t|tonnes?|tons?)(?![a-z\d])/i.test(short)
  )
    topics.add('notEnergy');
  return topics;
}

export const hasAny = (topics: ReadonlySet<Topic>, ...wanted: Topic[]): boolean =>
  wanted.some((topic) => topics.has(topic));

export const saysElectricity = (text: string): boolean => /ele[ck]tr|strom/i.test(text);

/** Whether a flag names this column. An accented letter matches another, since a code page may have changed it. */
export function isNamed(name: string, flag: ColumnChoice | ColumnChoice[] | undefined): boolean {
  const loose = (text: string) =>
    plainText(text.normalize().replace(/(?<=[a-z].?)[^ -~]|[^ -~](?=.?[a-z])/gi, '?'));
  return [flag ?? []]
    .flat()
    .some(
      (each) =>
        typeof each === 'string' && (plainText(each) === plainText(name) || loose(each) === loose(name)),
    );
}
