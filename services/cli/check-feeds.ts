// `npm run check:feeds`: fetches one recent day of each publisher into a scratch lake, to show whether it still answers
// as we expect. Italy brings its whole region, and Germany both endpoints of the day ahead.
import { Command, Option } from 'commander';
import { zoneAcross } from '../feeds/publishers/energy-charts-zones.js';
import { ingest, sql } from '../index.js';
import { readManifest } from '../lake/reader.js';
import { openStorage } from '../storage/open.js';
import { isBorder } from '../feeds/method/flows.js';
import { BY_MEAN, ESTIMATIONS } from '../feeds/method/region.js';
import { DAY_MS } from '../base/durations.js';
import { GridlakeError } from '../base/errors.js';
import { withScratch } from '../base/scratch.js';
import { counted, listed } from '../base/words.js';
import { reportFailure } from './failure.js';
import { printLines } from './print.js';
import { terminal } from './terminal.js';

const { mirror } = new Command('check:feeds')
  .addOption(new Option('--mirror <url>', 'ask there instead').env('GRIDLAKE_MIRROR'))
  .parse()
  .opts<{ mirror?: string }>();

const day = new Date(Date.now() - 3 * DAY_MS).toISOString().slice(0, 10);

async function checkFlows(source: string, lake: string): Promise<string> {
  const flows = Object.entries((await readManifest(await openStorage(lake))).parts.series).filter(([table]) =>
    table.endsWith('-flows'),
  );
  const unknown = flows.flatMap(([, { series = [] }]) =>
    series.filter((name) => isBorder(name) && !zoneAcross(name)),
  );
  if (unknown.length > 0)
    throw new GridlakeError(
      `${source} has neighbours that gridlake does not know: ${listed([...new Set(unknown)])}`,
    );
  const origins =
    flows.length > 0 ? await sql('SELECT DISTINCT origin FROM supply ORDER BY ALL', { lake }) : [];
  if (origins.length === 0) throw new GridlakeError(`${source} has no flows for ${day}`);
  return `, with power from ${listed(origins.map(({ origin }) => String(origin)))}`;
}

/** Germany has all four series. */
async function checkDayAhead(source: string, lake: string): Promise<string> {
  const { dayAheadHours } = await ingest({ lake, mirror, reporter: terminal, sources: [`${source}:${day}`] });
  const hours = dayAheadHours ? await sql('FROM day_ahead', { lake }) : [];
  const lacking = ['price_eur_mwh', 'solar_mw', 'wind_onshore_mw', 'wind_offshore_mw'].filter((column) =>
    hours.every((hour) => hour[column] === null),
  );
  if (lacking.length > 0) throw new GridlakeError(`${source} has no ${listed(lacking)} for ${day}`);
  const closed = hours.find((hour) => hour.price_is_private);
  if (closed)
    throw new GridlakeError(
      `${source} no longer states CC BY for its prices: ${String(closed.price_licence)}`,
    );
  return `${counted(hours.length, 'hour')} of ${day}, with prices and forecasts`;
}

async function check(source: string, lake: string): Promise<string> {
  const { hoursAdded } = await ingest({ lake, mirror, reporter: terminal, sources: [`${source}:${day}`] });
  const hours =
    hoursAdded > 0 ? await sql('FROM electricity WHERE carbon_intensity IS NOT NULL', { lake }) : [];
  if (hours.length === 0) throw new GridlakeError(`${source} has no value for ${day}`);
  const lack = ESTIMATIONS.slice(BY_MEAN).find((how) =>
    hours.every((hour) => hour.estimation_method === how),
  );
  if (lack) throw new GridlakeError(`${source} has only estimates for ${day}, from ${lack}`);
  const mean = hours.reduce((sum, hour) => sum + Number(hour.carbon_intensity), 0) / hours.length;
  const region = source.startsWith('consumption') ? await checkFlows(source, lake) : '';
  return `${counted(hours.length, 'hour')} of ${day}, with a mean of ${mean.toFixed(0)} gCO2eq/kWh${region}`;
}

const CHECKS = {
  'consumption:IT': check,
  'day-ahead:DE': checkDayAhead,
  'neso:GB': check,
  'eia:US-CAL-CISO': check,
};

for (const [source, checkOne] of Object.entries(CHECKS)) {
  try {
    printLines(`${source}: ${await withScratch((folder) => checkOne(source, `${folder}/lake`))}`);
  } catch (error) {
    process.exitCode = reportFailure(error);
  }
}
