// The choices that a question about columns offers. They are tried before the user sees them.
import type { Choice } from '../base/errors.js';
import { listed } from '../base/words.js';
import { countryIn } from '../table/country-names.js';
import type { MeterOptions } from './meter-options.js';
import { namesOf } from './ranks.js';
import { nameOf, type Series } from './series.js';

export const ROLES = ['energy', 'export', 'generation'] as const;
export type Role = (typeof ROLES)[number];

export const pick = (
  role: Role,
  series: Series[],
  label = listed(namesOf(series)).replaceAll('", "', '" + "'),
): Choice => ({
  label: role === 'energy' ? label : `${label} as ${role}`,
  options: {
    [`${role}Column`]: [...new Set(series.map(({ word, column }) => word ?? column))],
  },
});

export const both = (one: Choice, other: Choice): Choice => ({
  label: `${one.label}, ${other.label}`,
  options: { ...one.options, ...other.options },
});

export const only = (conditions: string[], { where = [] }: MeterOptions): Choice => ({
  label: `only ${conditions.join(' and ')}`,
  options: { where: [where, conditions].flat() },
});

export const ALL_METERS: Choice = { label: 'all added up', options: { meter: 'all' } };

export const netting = (whole: Series[], own: Series[]): Choice =>
  both(pick('energy', whole, `${listed(namesOf(whole))} as the whole use`), pick('generation', own));

/** Beside a total, a column whose name says nothing may be generation. */
export function nettings(all: Series[]): Choice[] {
  const total = all.find(({ topics }) => topics.has('total'));
  const own = all.find(({ topics }) => topics.size === 0);
  return all.length === 2 && total && own ? [netting([total], [own])] : [];
}

/** Each series alone, and their sum. */
export function alternatives(role: Role, all: Series[], options: MeterOptions): Choice[] {
  const hasColumns = all.some(({ cell }) => cell !== all[0]!.cell);
  const each = all.map((series) => {
    if (!series.where?.length) return pick(role, [series]);
    const rows = only(series.where, options);
    return hasColumns ? both(rows, pick(role, [{ ...series, word: series.column }])) : rows;
  });
  const parts = all.filter(({ topics }) => !topics.has('total'));
  const countries = new Set(parts.map((series) => countryIn(/^\p{L}*/u.exec(nameOf(series))![0])));
  if (parts.length < 2 || (countries.size > 1 && !countries.has(undefined))) return each;
  return [...each, parts.every(({ where }) => where?.length) ? ALL_METERS : pick(role, parts)];
}
