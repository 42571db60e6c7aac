import { z } from 'zod';
import { hourOf, HOUR_MS } from '../base/durations.js';
import { parseIso } from '../base/iso-time.js';
import type { Period } from '../base/periods.js';
import { groupDigits } from '../base/words.js';
import { GROUPS, STEPS } from '../lake/hours-table.js';
import { zonesOption } from '../lake/open.js';
import { SERVER_LIMITS } from './limits.js';
import { Refusal } from './refusal.js';
import { parameterOf, route, TIME } from './route.js';
import { OUTPUT, sendTable, tableWith, wantsCsv } from './table-route.js';

/** A time stands for the hour that it is in. */
function spanOf(text: string): Period | undefined {
  const span = parseIso(text);
  if (span?.unit !== 'time') return span;
  const from = hourOf(span.from - (span.offset ?? 0));
  return { from, until: from + HOUR_MS };
}

const edge = (about: string) =>
  TIME.refine(spanOf, 'Give a year, month, day or hour, as in 2024, 2024-06, 2024-06-15 or 2024-06-15T13:00Z')
    .optional()
    .describe(about);

const count = (about: string) => z.int().nullable().optional().describe(about);
const mean = (about: string) => z.number().nullable().optional().describe(about);

const ROW = z
  .object({
    zone: z.string(),
    datetime: z.iso.datetime().describe('The start of the step'),
    hours: z.int().describe("Those of the step that lie in the range and in the zone's span"),
    present_hours: count('With a direct intensity'),
    estimated_hours: count('Those of the present hours that are estimates'),
    blank_hours: count('Without a direct intensity'),
    intensity_g_kwh: mean('Direct gCO2eq/kWh'),
    lifecycle_g_kwh: mean('Life-cycle gCO2eq/kWh'),
    cfe_pct: mean('The carbon-free share'),
    generation_hours: count('With a figure for any fuel'),
    supply_hours: count('With traced origins'),
    price_hours: count('With a public price'),
    price_eur_mwh: mean('The wholesale day-ahead price'),
  })
  .catchall(
    mean(
      'Each fuel, as in gas_mw, or gas_pct where only shares are published: its mean over generation_hours. ' +
        'Each origin, as in from_DE_mw: its mean over supply_hours',
    ),
  );

export const HOURS_ROUTE = route({
  path: '/api/hours',
  summary: `Intensity, fuels, origins and price by hour, day or month, in up to ${groupDigits(SERVER_LIMITS.hourRows)} rows`,
  query: z.strictObject({
    zone: parameterOf(zonesOption('A zone, by id or name, or all.')),
    from: edge("From this UTC year, month, day or hour on. By default from the zone's first hour"),
    to: edge("Up to and including this one. By default up to the zone's last hour"),
    step: z.enum(STEPS).default('hour').describe('Days and months are UTC'),
    include: z
      .preprocess((given) => String(given).split(','), z.array(z.enum(GROUPS)))
      .optional()
      .describe('Repeated, or with commas. By default all for one zone, and direct for several'),
    output: OUTPUT,
  }),
  answers: tableWith({ rows: z.array(ROW) }),
  async answer({ zone, from, to, step, include, output }, exchange) {
    const { lake, request } = exchange;
    const period = {
      from: from === undefined ? -Infinity : spanOf(from)!.from,
      until: to === undefined ? Infinity : spanOf(to)!.until,
    };
    if (period.from >= period.until) throw new Refusal(400, `from ${from} is after to ${to}. Swap them`);
    const isAll = zone.some((given) => given.toLowerCase() === 'all');
    const zones = isAll ? (await lake.state()).zones.map((each) => each.zone) : await lake.idsOf(zone);
    if (zones.length === 0) throw new Refusal(404, 'the lake has no zone yet');
    const asked = {
      zones,
      period,
      step,
      include: include ?? (isAll || zone.length > 1 ? ['direct' as const] : GROUPS),
      mostRows: SERVER_LIMITS.hourRows,
      isCsv: wantsCsv(output, request),
    };
    return sendTable(await lake.ask('hours', asked, request.signal), exchange);
  },
});
