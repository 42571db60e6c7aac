// What /api/hours would answer, as far as the offline file holds it.
import { HOUR_MS } from '../../../base/durations.js';
import type { Period } from '../../../base/periods.js';
import { counted } from '../../../base/words.js';
import { estimatedHours } from '../doubt.js';
import { type Figure, type Figures, PRICE_CENTS, type Stretch, type ZoneHours } from '../figures.js';
import { UTC } from '../local-time.js';
import { unpackColumn, unpackFigures } from '../packing.js';
import {
  type Hours,
  type HoursQuestion,
  monthStart,
  type Step,
  stepAfter,
  type StepRow,
  stepsOf,
} from './source.js';

const sum = (figures: Figure[]): number =>
  figures.reduce<number>((total, figure) => total + (figure ?? 0), 0);
const count = (figures: Figure[]): number => figures.filter((figure) => figure !== null).length;

function estimatesOf(stretches: Stretch[], { from, until }: Period): number[] {
  const flags = Array<number>((until - from) / HOUR_MS).fill(0);
  for (const { start, estimated = '' } of stretches) {
    let hour = (start - from) / HOUR_MS;
    for (const [run, length] of unpackFigures(estimated).entries())
      flags.fill(run % 2, Math.max(0, hour), Math.max(0, (hour += length!)));
  }
  return flags;
}

/** Fuels share their hours, and so do origins: one that such an hour lacks gave nothing in it. */
const groupOf = (name: string): string =>
  name.startsWith('from_') ? 'origins' : /_mw$|(?<!cfe)_pct$/.test(name) ? 'fuels' : name;

function fromHours(
  zone: string,
  { stretches, mix, first, last }: ZoneHours,
  asked: HoursQuestion,
): StepRow[] {
  // An address may ask for centuries. Prices reach into the year after the last hour.
  const from = Math.max(asked.from, Date.UTC(new Date(first).getUTCFullYear(), 0));
  const until = Math.min(asked.until, Date.UTC(new Date(last).getUTCFullYear() + 2, 0));
  if (from >= until) return [];
  const question = { ...asked, from, until };
  const all = [...stretches, ...((question.withMix && mix?.stretches) || [])];
  const columns = [...new Set(all.flatMap((stretch) => Object.keys(stretch.columns)))].map(
    (name) => [name, unpackColumn(all, name, question)] as const,
  );
  const covered: Record<string, Figure[]> = {};
  for (const [name, figures] of columns)
    covered[groupOf(name)] = figures.map((figure, hour) => figure ?? covered[groupOf(name)]?.[hour] ?? null);
  const intensities = covered.intensity_g_kwh ?? [];
  const estimates = estimatesOf(stretches, question).map((flag, hour) =>
    intensities[hour] === null ? 0 : flag,
  );
  // A year that the file leaves out is not blank.
  const heldFrom = stretches[0]?.start ?? first;
  return stepsOf(question, question.step).flatMap((time) => {
    const next = stepAfter(time, question.step);
    const within = (figures: Figure[]) =>
      figures.slice((time - question.from) / HOUR_MS, (next - question.from) / HOUR_MS);
    // A mean of the few hours that the file has would pass for the step's.
    const isMixCut = Math.max(time, first) < (mix?.from ?? 0);
    const { [PRICE_CENTS]: cents = null, ...means } = Object.fromEntries(
      columns.map(([name, figures]): [string, Figure] => {
        const hours = count(within(covered[groupOf(name)]!));
        const isLacking =
          (isMixCut && !['intensity_g_kwh', 'cfe_pct'].includes(name)) ||
          (question.step === 'hour' && groupOf(name) === 'fuels' && within(figures)[0] === null);
        return [name, hours === 0 || isLacking ? null : sum(within(figures)) / hours];
      }),
    );
    const hours = Math.max(0, Math.min(next, last + HOUR_MS) - Math.max(time, first)) / HOUR_MS;
    const counts = {
      hours,
      present_hours: count(within(intensities)),
      estimated_hours: sum(within(estimates)),
    };
    const cells = { ...counts, ...means, price_eur_mwh: cents === null ? null : cents / 100 };
    return next <= heldFrom || (hours === 0 && cents === null) ? [] : { zone, time, cells };
  });
}

/** From the monthly results, which the file has for every zone. */
function fromMonths(figures: Figures, zone: string, { from, until, withMix }: HoursQuestion): StepRow[] {
  const { first, last } = figures.hoursOf(zone)!;
  const means = figures.rows('query2_monthly', zone);
  const [allFuels, allOrigins] = [
    figures.rows('generation_by_fuel', zone),
    figures.rows('report_origins', zone),
  ];
  return stepsOf({ from: Math.max(from, monthStart(first)), until: Math.min(until, last + 1) }, 'month').map(
    (time) => {
      const period = { year: new Date(time).getUTCFullYear(), month: new Date(time).getUTCMonth() + 1 };
      const isOwn = ({ year, month }: typeof period): boolean =>
        year === period.year && month === period.month;
      const mean = means.find(isOwn);
      const cells: StepRow['cells'] = {
        hours: (Math.min(monthStart(time, 1), last + HOUR_MS) - Math.max(time, first)) / HOUR_MS,
        present_hours: mean?.hours ?? 0,
        estimated_hours: estimatedHours(figures, zone, period),
        intensity_g_kwh: mean?.avg_carbon_intensity ?? null,
        cfe_pct: mean?.avg_cfe ?? null,
      };
      const [fuels, origins] = withMix ? [allFuels.filter(isOwn), allOrigins.filter(isOwn)] : [[], []];
      const hoursOf = (rows: { hours: number }[]): number => Math.max(...rows.map(({ hours }) => hours));
      for (const { fuel, generation_gwh: gwh, share_pct } of fuels)
        if (gwh === null) cells[`${fuel}_pct`] = share_pct;
        else cells[`${fuel}_mw`] = (1000 * gwh) / hoursOf(fuels);
      for (const { origin, mwh } of origins) cells[`from_${origin}_mw`] = mwh / hoursOf(origins);
      return { zone, time, cells };
    },
  );
}

function ofZone(figures: Figures, zone: string, question: HoursQuestion): Hours {
  const held = figures.hoursOf(zone)!;
  const { stretches, mix, first } = held;
  const more = `For more, use gridlake serve, or gridlake run --zone ${zone}.`;
  const notes: string[] = [];
  const lacks = (heldFrom: number): boolean => heldFrom > Math.max(first, question.from);
  const heldFrom = stretches[0]?.start ?? Infinity;
  const step: Step = lacks(heldFrom) && heldFrom >= question.until ? 'month' : question.step;
  if ((question.step !== 'month' || !stretches[0]) && lacks(heldFrom))
    notes.push(
      `This file has only the months of ${figures.nameOf(zone)}${stretches[0] ? ` before ${UTC.date(heldFrom)}` : ''}. ${more}`,
    );
  if (question.withMix && mix?.stretches[0] && lacks(mix.from) && (step !== 'month' || mix.priceCredit)) {
    const what = step === 'month' ? 'prices' : 'the hours of fuels, origins and prices';
    notes.push(`This file has ${what} from ${UTC.date(mix.from)} on. For earlier ones, use gridlake serve.`);
  }
  if (step !== 'month')
    return { step, rows: fromHours(zone, held, question), notes, priceCredit: mix?.priceCredit };

  const months = {
    ...question,
    step,
    from: monthStart(question.from),
    until: monthStart(question.until - 1, 1),
  };
  const rows = fromMonths(figures, zone, months);
  if (question.withMix && mix?.priceCredit) {
    for (const { time, cells } of fromHours(zone, held, months)) {
      const row = rows.find((each) => each.time === time);
      if (row) row.cells.price_eur_mwh = cells.price_eur_mwh;
    }
  }
  return { step, rows, notes, priceCredit: mix?.priceCredit };
}

export function heldHours(figures: Figures, question: HoursQuestion): Hours {
  if (question.zone !== undefined) return ofZone(figures, question.zone, question);
  const zones = Object.entries(figures.payload.hours).filter(
    ([, { first, last }]) => first < question.until && last >= question.from,
  );
  const held = zones.filter(([, { stretches }]) => stretches[0] && stretches[0].start < question.until);
  const lacking = zones.length - held.length;
  return {
    step: question.step,
    rows: held.flatMap(([zone, hours]) => fromHours(zone, hours, question)),
    notes:
      lacking > 0
        ? [
            `This file lacks that hour for ${counted(lacking, 'zone')}. gridlake serve has every hour of each.`,
          ]
        : [],
  };
}
