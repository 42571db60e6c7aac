// `npm run check:feeds`: asks each publisher for one recent day, to show whether it still answers as we expect.
import { Command, Option } from 'commander';
import { offerOf } from '../feeds/energy-charts.js';
import { ENERGY_CHARTS_ZONES } from '../feeds/energy-charts-zones.js';
import type { Offer } from '../feeds/feed.js';
import { HttpFeedClient } from '../ingest/following/http-client.js';
import { type FeedRequest, parseFeed } from '../ingest/following/request.js';
import { flowsOf } from '../method/flows.js';
import { Hours, Steps } from '../method/hours.js';
import { DAY_MS } from '../runtime/durations.js';
import { GridlakeError } from '../runtime/errors.js';
import { withScratch } from '../runtime/scratch.js';
import { counted, listed } from '../runtime/words.js';
import { reportFailure } from './failure.js';
import { printLines } from './print.js';
import { terminal } from './terminal.js';

const { mirror } = new Command('check:feeds')
  .addOption(new Option('--mirror <url>', 'ask there instead').env('GRIDLAKE_MIRROR'))
  .parse()
  .opts<{ mirror?: string }>();

const day = new Date(Date.now() - 3 * DAY_MS).toISOString().slice(0, 10);

async function askForDay(source: string, offerFor: (request: FeedRequest) => Offer) {
  const request = parseFeed(`${source}:${day}`);
  const offer = offerFor(request);
  const period = { from: request.from!, until: Math.min(request.until!, offer.reach(request.from!)) };
  const { tables, notices } = await withScratch((folder) =>
    offer.fetch(period, new HttpFeedClient(request.recipe.feed, { mirror, folder, reporter: terminal })),
  );
  for (const notice of notices) terminal.notice(`${source}: ${notice}`);
  const hours = new Hours([period]);
  const read = (table = offer.name) => Promise.resolve(new Steps(hours, tables.get(table)));
  return { ...request, evidence: { hours, tablesOf: () => [...tables.keys()], read } };
}

async function checkFigures(source: string): Promise<string> {
  const { recipe, zone, evidence } = await askForDay(source, ({ recipe, zone }) => recipe.feed.offerOf(zone));
  const { measures, mix } = await recipe.derive(zone, evidence);
  for (const finding of mix.findings.hours.keys()) terminal.notice(`${source}: ${finding}`);
  const values = measures.carbon_intensity.filter((value) => value >= 0);
  if (values.length === 0) throw new GridlakeError(`${source} has no value for ${day}`);
  const mean = values.reduce((sum, value) => sum + value) / values.length;
  return `${counted(values.length, 'hour')} of ${day}, with a mean of ${mean.toFixed(0)} gCO2eq/kWh`;
}

async function checkFlows(source: string): Promise<string> {
  const { evidence } = await askForDay(source, ({ zone }) => offerOf(zone, 'flows'));
  const { borders, reported } = flowsOf(await evidence.read());
  const unknown = [...borders.keys()].filter((id) => !ENERGY_CHARTS_ZONES.has(id));
  if (unknown.length > 0)
    throw new GridlakeError(`${source} has neighbours that gridlake does not know: ${listed(unknown)}`);
  const hours = reported.filter(Boolean).length;
  if (hours === 0) throw new GridlakeError(`${source} has no flows for ${day}`);
  return `${counted(hours, 'hour')} of ${day}, with flows to ${listed([...borders.keys()])}`;
}

for (const source of ['energy-charts:DE', 'consumption:DE', 'neso:GB', 'eia:US-CAL-CISO']) {
  try {
    printLines(`${source}: ${await (source.startsWith('consumption') ? checkFlows : checkFigures)(source)}`);
  } catch (error) {
    process.exitCode = reportFailure(error);
  }
}
