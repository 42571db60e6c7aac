// `npm run check:feeds`: asks each publisher for one recent day, to show whether it still answers as we expect.
import { Command, Option } from 'commander';
import { HttpFeedClient } from '../ingest/feeds/http-client.js';
import { parseFeed } from '../ingest/feeds/request.js';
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
    const { feed, zone, from, until } = parseFeed(`${source}:${day}`);
    const period = feed.split(zone, { from: from!, until: until! })[0]!;
    const { hours, notices } = await withScratch((folder) =>
      feed.fetch(zone, period, new HttpFeedClient(feed, { mirror, folder, reporter: terminal })),
    );
    const values = hours
      .filter(({ datetime }) => datetime >= period.from && datetime < period.until)
      .flatMap((hour) => hour.carbon_intensity ?? []);
    for (const notice of notices) terminal.notice(`${source}: ${notice}`);
    if (values.length === 0) throw new GridlakeError(`${source} has no value for ${day}`);
    const mean = values.reduce((sum, value) => sum + value) / values.length;
    printLines(
      `${source}: ${counted(values.length, 'hour')} of ${day}, with a mean of ${mean.toFixed(0)} gCO2eq/kWh`,
    );
  } catch (error) {
    process.exitCode = reportFailure(error);
  }
}
