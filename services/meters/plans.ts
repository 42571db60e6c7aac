// Settles what each of a source's series is, before its values become energy.
import { GridlakeError } from '../base/errors.js';
import type { TimeZone } from '../base/time-zone.js';
import { counted, listed } from '../base/words.js';
import { errorOf, problemOf } from '../table/problem.js';
import { quoted } from '../table/refusals.js';
import { rangeOf } from '../table/steps.js';
import { choose, chooseOutput, unnamedChoices } from './choose.js';
import type { MeterOptions, Unit } from './meter-options.js';
import { checkOneCountry } from './one-meter.js';
import { withoutOrdinals } from './ordinals.js';
import { withLastDays } from './periods.js';
import { alternatives, pick, type Role, ROLES } from './picks.js';
import { isElectricity, isPower, isSigned, namesOf, rankAsTaken } from './ranks.js';
import { doubtOf, mayBeIdle, shapeOf } from './running-totals.js';
import { isSampled, withOwnTimes } from './samples.js';
import { countOf, countsRows, nameOf, type Series, type Source, sumOf } from './series.js';
import { evidenceOf, mendDayEnds } from './side.js';
import { type Plan, withoutStrayBlanks } from './timing.js';
import { isPowerUnit, kilosOf, settleUnit, statedUnit } from './units.js';
import { hasAny } from './words.js';

export interface Asked extends MeterOptions {
  /** The zone of the grid that the readings are for. */
  zones?: readonly string[];
  /** They are what a plant made. */
  isOutput?: boolean;
  /** The site has other files, so these may hold its generation alone, or be netted with another's. */
  mayBeRoof?: boolean;
  hasRoof?: boolean;
}

/** Gives a refusal its file, and the columns that were found there. */
export function within<T>({ file, columns }: Source, work: () => T): T {
  try {
    return work();
  } catch (error) {
    const { reason, details } = problemOf(file, error);
    if (details.choices) throw errorOf({ reason, details, unrelated: false });
    const found = `The columns are ${listed(
      columns.flatMap(([name]) => (name ? quoted(name) : [])),
      30,
    )}`;
    throw errorOf({ reason, details: { ...details, fix: `${details.fix}. ${found}` }, unrelated: false });
  }
}

/** Some loggers give consumption as a flow out of the house, with a minus sign. */
function isInverted(series: Series, isOutput = false): boolean {
  // A plant's meter also has the little that the plant draws while it stands still.
  if (isOutput) return sumOf(series) < 0;
  const count = (sign: number) => series.values.filter((value) => sign * value > 0).length;
  return !isSigned(series) && count(1) < 0.05 * count(-1);
}

function shapeIn(series: Series, unit: Unit): ReturnType<typeof shapeOf> {
  if (series.isSessions && !series.topics.has('register')) return 'interval';
  const shape = shapeOf(series);
  return (shape === 'flat' || shape === 'ramp') && mayBeIdle(series, kilosOf(unit)) ? 'doubtful' : shape;
}

export function plansOf(
  source: Source,
  zone: TimeZone | undefined,
  options: Asked,
): (Plan & { role: Role; isInDoubt: boolean })[] {
  if (options.meter !== 'all' || source.series.some(({ meter }) => meter))
    source.series = source.series.map((series) =>
      options.interval ? series : withOwnTimes(series, isPower(series)),
    );
  const roles = options.isOutput ? chooseOutput(source, options) : choose(source, options);
  checkOneCountry(roles.energy, options.zones?.[0] ?? '', options);
  const isFlagForOthers = roles.generation.some((series) => !statedUnit(series));
  const plans = ROLES.flatMap((role) => roles[role].map((chosen) => ({ role, chosen }))).map(
    ({ role, chosen }) => {
      if (chosen.failure) throw chosen.failure;
      chosen.checkZone?.(zone);
      const unit = settleUnit(
        chosen,
        isFlagForOthers && statedUnit(chosen) ? undefined : options.unit,
        source.line,
      );
      const isNegative =
        role === 'energy' && rangeOf(chosen.values).least < 0 && isInverted(chosen, options.isOutput);
      if (isNegative && options.energyColumn) {
        chosen.values = chosen.values.map((value) => -value);
        chosen.notices.push(`the negative values of ${quoted(nameOf(chosen))} were read as what was taken`);
      }
      const timed = withoutOrdinals(chosen, chosen.zone ?? zone, options.interval);
      const onRhythm = withoutStrayBlanks(timed);
      // Among samples, a blank ends the hold of the one before it.
      const sampled = isSampled(onRhythm, isPowerUnit(unit), options.interval);
      const series = withLastDays(sampled || timed.isSessions ? timed : onRhythm);
      const blanks = timed.values.length - countOf(timed) - (timed.rowsOfOthers ?? 0);
      source.leftOut.push({ what: quoted(nameOf(series)), rows: blanks, reason: 'blank' });
      const isLone = !series.ends && !series.isNumbered;
      if (isLone && !series.isSessions) mendDayEnds(series);
      const shape = isPowerUnit(unit) ? 'interval' : (options.values ?? shapeIn(series, unit));
      if (blanks > 0 && shape !== 'total' && !hasAny(series.topics, 'export', 'tariff'))
        series.notices.push(`${counted(blanks, 'blank reading')} left out`);
      return {
        series,
        unit,
        shape,
        isSampled: sampled,
        evidence: isLone ? evidenceOf(series, zone) : [],
        role,
        isInDoubt: isNegative && !options.energyColumn && shape !== 'total',
      };
    },
  );
  // Beside a running total, a column that does not fall is one too.
  const hasTotal = plans.some(({ shape }) => shape === 'total');
  return plans.map(({ shape, ...plan }) => {
    if (shape === 'doubtful' && !hasTotal) throw doubtOf(plan.series);
    if (shape === 'ramp' && !hasTotal)
      plan.series.notices.push(
        "the values climb by even steps, and were read as each interval's own (--values total reads a running total)",
      );
    return { ...plan, isTotal: hasTotal && shape !== 'interval' };
  });
}

/** The question about files from which no energy was taken. */
export function nothingTaken(sources: Source[], exports: Series[], options: MeterOptions): never {
  const source = sources.find(({ series }) => series.length > 0) ?? sources[0]!;
  const held = source.series.filter((series) => countOf(series) > 0 && !countsRows(series.values));
  // A column's name is believed, where a row's label may be that of a department or a shift.
  const loads = held.filter(
    ({ topics, labels }) =>
      labels.length > 0 || !hasAny(topics, 'export', 'generation', 'sun', 'otherFuel', 'comparison'),
  );
  const given =
    exports.length > 0
      ? exports
      : held.filter((series) => (isElectricity(series) && rankAsTaken(series) === 0) || sumOf(series) <= 0);
  const names = listed(namesOf(source.series));
  const error = new GridlakeError(
    names ? `nothing was taken from the grid in ${names}` : 'no column holds readings',
    {
      fix: 'name the load with --energy-column, or say with --export-column that all of it is export',
      choices: [
        ...alternatives('energy', loads, options),
        ...unnamedChoices(source),
        ...(given.length > 0 ? [pick('export', given)] : []),
      ],
    },
  );
  return within(source, () => {
    throw source.series.find(({ failure }) => failure)?.failure ?? error;
  });
}
