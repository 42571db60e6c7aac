// `npm run check:feeds`: asks each publisher for one recent day, to show whether it still answers as we expect.
import { Command, Option } from 'commander';
import { HttpFeedClient } from '../ingest/following/http-client.js';
import { parseFeed } from '../ingest/following/request.js';
import { Hours, Steps } from '../method/hours.js';
import { DAY_MS } from '../runtime/durations.js';
import { GridlakeError } from '../runtime/errors.js';
import { withScratch } from '../runtime/scratch.js';
import { counted } from '../runtime/words.js';
import { reportFailure } from './failure.js';
import { printLines } from './print.js';
import { terminal } from './terminal.js';

const { mirror } = new Command('check:feeds')
  .addOption(new Option('--mirror <url>', 'ask there instead').env('GRIDLAKE_MIRROR'))
  .parse()
  .opts<{ mirror?: string }>();

const day = new Date(Date.now() - 3 * DAY_MS).toISOString().slice(0, 10);

for (const source of ['energy-charts:DE', 'neso:GB', 'eia:US-CAL-CISO']) {
  try {
    const { recipe, zone, from, until } = parseFeed(`${source}:${day}`);
    const offer = recipe.feed.offerOf(zone);
    const period = { from: from!, until: Math.min(until!, offer.reach(from!)) };
    const { tables, notices } = await withScratch((folder) =>
      offer.fetch(period, new HttpFeedClient(recipe.feed, { mirror, folder, reporter: terminal })),
    );
    const hours = new Hours([period]);
    const { measures, mix } = await recipe.derive(zone, {
      hours,
      tablesOf: () => [...tables.keys()],
      read: (table) => Promise.resolve(new Steps(hours, tables.get(table))),
    });
    const values = measures.carbon_intensity.filter((value) => value >= 0);
    for (const notice of [...notices, ...mix.findings.hours.keys()]) terminal.notice(`${source}: ${notice}`);
    if (values.length === 0) throw new GridlakeError(`${source} has no value for ${day}`);
    const mean = values.reduce((sum, value) => sum + value) / values.length;
    printLines(
      `${source}: ${counted(values.length, 'hour')} of ${day}, with a mean of ${mean.toFixed(0)} gCO2eq/kWh`,
    );
  } catch (error) {
    process.exitCode = reportFailure(error);
  }
}
