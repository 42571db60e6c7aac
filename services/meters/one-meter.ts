import { type Choice, GridlakeError } from '../base/errors.js';
import { groupBy } from '../base/group-by.js';
import { listed, shellWord } from '../base/words.js';
import { countryIn } from '../table/country-names.js';
import { quoted } from '../table/refusals.js';
import type { MeterOptions } from './meter-options.js';
import { ALL_METERS, only } from './picks.js';
import { isElectricity } from './ranks.js';
import { type Series, type Source, sumOf } from './series.js';
import { hasAny, isNamed, topicsOf } from './words.js';

const onlyMeter = (meter: string): Choice => ({ label: `only ${quoted(meter)}`, options: { meter } });

/** Leaves out all but one meter's series in every source, unless they are to be added up. */
export function keepOneMeter(sources: Source[], wanted: string | undefined): void {
  const candidates = sources.flatMap(({ series }) => series).filter(({ leftOut }) => !leftOut);
  const all = candidates.filter(isElectricity);
  const meters = [...new Set(all.flatMap(({ meter }) => meter ?? []))];
  const isWanted = ({ meter, labels }: Series) =>
    isNamed(meter ?? '', wanted) || labels.some((label) => isNamed(label, wanted));
  if (wanted === undefined ? meters.length < 2 : all.some(isWanted)) {
    if (wanted !== undefined)
      for (const series of candidates)
        if (!isWanted(series)) series.leftOut = `not of --meter ${shellWord(wanted)}`;
    return;
  }
  if (wanted === 'all') return;
  const reason =
    wanted === undefined ? `there are ${meters.length} meters` : `there is no meter ${quoted(wanted)}`;
  throw new GridlakeError(
    meters[0] ? `${reason}: ${wanted === undefined ? '' : 'only '}${listed(meters.map(quoted), 30)}` : reason,
    {
      file: sources[0]!.file,
      fix: meters[0] ? 'choose with --meter' : 'leave out --meter',
      choices: meters[0]
        ? [...meters.slice(0, 3).map(onlyMeter), ALL_METERS, ...meters.slice(3).map(onlyMeter)]
        : undefined,
    },
  );
}

/** Meters add up only if none is the sum of the others, or named for what went the other way. */
export function checkAlikeMeters(taken: Series[], line?: number): void {
  const meters = groupBy(taken, ({ meter }) => meter ?? '');
  const totals = [...meters.values()].map((own) => own.reduce((sum, each) => sum + sumOf(each), 0));
  const half = totals.reduce((sum, total) => sum + total, 0) / 2;
  const odd = [...meters.keys()].find(
    (meter, at) =>
      hasAny(topicsOf(meter), 'export', 'generation', 'sun', 'total') ||
      (meters.size > 2 && Math.abs(totals[at]! - half) < 0.002 * half),
  );
  if (meters.size < 2 || odd === undefined) return;
  throw new GridlakeError(`the meter ${quoted(odd)} may be the others' total, or no load`, {
    line,
    fix: 'choose with --meter, or name the column with --energy-column to add all up as they are',
    choices: [...meters.keys()].map(onlyMeter),
  });
}

/** One zone's grid cannot serve the meters of several countries. `zone` is that zone, as the user named it. */
export function checkOneCountry(taken: Series[], zone: string, options: MeterOptions): void {
  const countries = new Map(taken.flatMap((series) => series.countries?.() ?? []));
  if (countries.size < 2) return;
  const own = countries.get(countryIn(zone) ?? zone.slice(0, 2).toUpperCase());
  throw new GridlakeError(`the rows are of ${countries.size} countries: ${listed([...countries.keys()])}`, {
    fix: 'keep one country with --where, and give --zone its grid',
    choices: own === undefined ? undefined : [only([own], options)],
  });
}
