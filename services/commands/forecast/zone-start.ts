import { userFacing } from '../../base/errors.js';
import type { TimeZone } from '../../base/time-zone.js';
import { counted, roughDuration, timesIn100 } from '../../base/words.js';
import { type Advice, advise, chanceOfSaving } from '../../forecast/advice.js';
import type { Forecast } from '../../forecast/forecast.js';
import { MOST_HOURS } from '../../forecast/history.js';
import { cheapestPlan, inOnePiece, type Limits, meanOf, type Plan, TIE } from '../../forecast/plans.js';
import type { Grid } from '../../lake/grid.js';
import type { Notes } from '../notes.js';
import { type Ahead, type AheadOptions, askAhead, mergedWarnings, notesOnSources } from './ask.js';
import { type Asked, type Load, withinReach } from './limits.js';
import { basisOfPrices, lackOfPrices, priceOfCleanest, pricesKnownAt } from './prices.js';
import { localText } from './times.js';

/** What `when` says of one zone. Without advice, the load starts as early as it may. */
export interface ZoneStart {
  zone: string;
  plan: Plan;
  advised?: Ahead & { advice: Advice; prices: number[]; limits: Limits };
  verdicts: string[];
  warnings: string[];
}

function orderOf(plan: Plan, at: number, clock: TimeZone): string {
  const { from } = plan[0]!;
  const start = from === at ? 'now' : `at ${localText(from, clock)}, in ${roughDuration(from - at)}`;
  return plan.length > 1 ? `Run in ${plan.length} pieces, the first ${start}` : `Start ${start}`;
}

function whyCleanest(forecast: Forecast, advice: Advice, { at, limits, clock }: Asked): string {
  const { plan, lowest, gain } = advice;
  if (gain < TIE) return 'No later start is expected to be cleaner';
  const chance = chanceOfSaving(forecast, advice);
  const first = limits.earliest === at ? 'now' : 'the earliest start';
  const odds =
    chance === null
      ? 'too few past hours can show how sure it is'
      : `by past errors, it is cleaner than ${first} ${timesIn100(chance)}`;
  const saving = `${gain.toFixed(2)} g/kWh: ${odds}`;
  if (plan === lowest) return `That should save ${saving}`;
  const other = lowest.length > 1 ? 'Pausing' : `A start at ${localText(lowest[0]!.from, clock)}`;
  return `${other} would save only ${saving}`;
}

export async function startIn(grid: Grid, options: AheadOptions & Load, given: Asked): Promise<ZoneStart> {
  const { at, clock } = given;
  const limits = withinReach(given.limits, at, clock);
  const asked = { ...given, limits };
  const ahead = await askAhead(grid, options, at);
  const { forecast, warnings } = ahead;
  if (limits.deadline < given.limits.deadline)
    warnings.unshift(
      `The forecast reaches ${MOST_HOURS} hours, so only starts that end by ${localText(limits.deadline, clock)} were compared.`,
    );
  const advice = advise(forecast, limits);
  const prices = pricesKnownAt(grid, at, limits.deadline);
  const byCost = options.minimize === 'cost';
  const plan = byCost ? cheapestPlan(prices, advice.intensities, at, limits) : advice.plan;
  if (!plan) throw await lackOfPrices(grid, asked);
  const reason = byCost
    ? `At ${meanOf(prices, at, plan).toFixed(2)} EUR/MWh, that is the cheapest of the hours whose price is known`
    : whyCleanest(forecast, advice, asked);
  return {
    zone: grid.zone,
    plan,
    advised: { ...ahead, advice, prices, limits: given.limits },
    verdicts: [`${orderOf(plan, at, clock)}. ${reason}`, ...priceOfCleanest(advice, prices, asked, options)],
    warnings,
  };
}

export function startAnyway(zone: string, error: unknown, { at, limits, clock }: Asked): ZoneStart {
  const plan = inOnePiece(limits.earliest, limits.hours);
  const start = limits.earliest === at ? 'now' : 'the earliest allowed';
  return {
    zone,
    plan,
    verdicts: [`${orderOf(plan, at, clock)}, for lack of advice`],
    warnings: [`There is no advice, so the start is ${start}: ${userFacing(error).message}`],
  };
}

function loadLines({ hours, earliest, deadline }: Limits, at: number, clock: TimeZone): string[] {
  const [first, end] = [earliest, deadline].map((time) => localText(time, clock));
  const from = earliest > at ? `to start from ${first} and ` : '';
  return [
    `Load: ${counted(hours, 'hour')}, ${from}to end by ${end} (${clock.name})`,
    ...(earliest > at ? ['The savings and the now_ columns are of that earliest start'] : []),
  ];
}

/** The verdicts on each zone, and then what holds for them all. */
export function notesOnStarts(starts: readonly ZoneStart[], clock: TimeZone, isSeveral: boolean): Notes {
  const advised = starts.flatMap((start) => start.advised ?? []);
  const sources = notesOnSources(advised, clock);
  return {
    basis: [
      ...starts.flatMap(({ zone, verdicts }) =>
        verdicts.map((line) => (isSeveral ? `${zone}: ${line}` : line)),
      ),
      ...(advised[0] ? loadLines(advised[0].limits, advised[0].forecast.at, clock) : []),
      ...sources.basis,
      ...basisOfPrices(advised.map(({ tally }) => tally.grid)),
    ],
    warnings: [...sources.warnings, ...mergedWarnings(starts)],
  };
}
