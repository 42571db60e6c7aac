import { HOUR_MS } from '../../../base/durations.js';
import type { Figures } from '../figures.js';
import { priceCredit } from '../prices.js';
import { forecastIn } from './file.js';
import type { Source } from './source.js';

export interface Table<Row> {
  rows: Row[];
  basis: string[];
  warnings: string[];
}

/** An answer to the reader's question about a meter's file. */
export interface Choice {
  label: string;
  outcome: string;
  parameters: Record<string, string[]>;
}

export class Refused extends Error {
  constructor(
    message: string,
    readonly choices: Choice[] = [],
  ) {
    super(
      message
        .replace('\nFix: ', '. To go on, ')
        .replace(/^[a-z]+ /, (word) => word[0]!.toUpperCase() + word.slice(1))
        .replace(/(?<![.?])$/, '.'),
    );
  }
}

/** An address with a password in it cannot be fetched. */
export const ownAddress = (): string => location.origin + location.pathname;

export async function ask<Body>(
  path: string,
  parameters: Record<string, string | string[] | undefined>,
  request: RequestInit,
): Promise<Body> {
  const url = new URL(path, ownAddress());
  for (const [name, values = []] of Object.entries(parameters))
    for (const value of [values].flat()) url.searchParams.append(name, value);
  const reply = await fetch(url, request).catch(() => undefined);
  const body = (await reply?.json().catch(() => undefined)) as
    { message: string; choices?: Choice[] } | undefined;
  if (!body) throw new Refused('The server did not answer.');
  if (!reply!.ok) throw new Refused(body.message, body.choices);
  return body as Body;
}

const hourText = (time: number): string => `${new Date(time).toISOString().slice(0, 16)}Z`;

function priceCreditIn(basis: string): string | undefined {
  const [biddingZone, credit] = [/(?<=a day ahead, in ).*?(?=\. )/, /Prices through .*/].map(
    (part) => part.exec(basis)?.[0],
  );
  return biddingZone && credit && priceCredit({ biddingZone, credit });
}

type HoursRow = { zone: string; datetime: string; hours: number; present_hours: number };
type WhenRow = { start: string; start_now: boolean; carbon_intensity: number; now_carbon_intensity: number };

export const serverSource = (figures: Figures): Source => ({
  async hours({ zone = 'all', from, until, step, withMix }, signal) {
    const include = withMix ? undefined : zone === 'all' ? 'direct' : 'intensity';
    const asked = { zone, from: hourText(from), to: hourText(until - HOUR_MS), step, include };
    const { rows, basis } = await ask<Table<HoursRow>>('api/hours', asked, { signal });
    return {
      step,
      rows: rows.map(({ zone, datetime, ...cells }) => ({ zone, time: Date.parse(datetime), cells })),
      notes: [],
      priceCredit: priceCreditIn(basis.join('\n')),
    };
  },

  async forecast(zone, signal) {
    if (figures.payload.forecasts.some((each) => each.zone === zone)) return forecastIn(figures, zone).hours;
    type Body = { forecast: { datetime: string; carbonIntensity: number }[] };
    const asked = { zone, emissionFactorType: 'direct', horizonHours: '48' };
    const { forecast } = await ask<Body>('v3/carbon-intensity/forecast', asked, { signal });
    return forecast.map((hour) => ({
      datetime: Date.parse(hour.datetime),
      carbon_intensity: hour.carbonIntensity,
    }));
  },

  async bestStart(zone, { hours, by }, signal) {
    const known = figures.payload.forecasts.find((each) => each.zone === zone);
    if (known && 'refusal' in known) throw new Error(known.refusal);
    const asked = { zone, hours: String(hours), before: by, tz: figures.hoursOf(zone)!.timeZone };
    const { rows, basis, warnings } = await ask<Table<WhenRow>>('api/when', asked, { signal });
    const [row] = rows as [WhenRow];
    return {
      start: Date.parse(row.start),
      isNow: row.start_now,
      expected: row.carbon_intensity,
      atOnce: row.now_carbon_intensity,
      odds: /(over )?\d+ times in 100/.exec(basis[0]!)?.[0],
      // A forecast that came with the page has its own.
      notes: known ? [] : warnings,
    };
  },
});
