import { alerts } from './alerts.js';
import { daily } from './boards/daily.js';
import { fuels } from './boards/fuels.js';
import { monthly } from './boards/monthly.js';
import { now } from './boards/now.js';
import { origins } from './boards/origins.js';
import { pipeline } from './boards/pipeline.js';
import { plants } from './boards/plants.js';
import { yearly } from './boards/yearly.js';

export const FOLDER = new URL('../../grafana/', import.meta.url);

const json = (value: unknown): string => `${JSON.stringify(value, null, 2)}\n`;

/** The generated files of that folder, by path. */
export const FILES: Record<string, string> = {
  ...Object.fromEntries(
    Object.entries({ daily, fuels, monthly, now, origins, pipeline, plants, yearly }).map(([name, board]) => [
      `dashboards/${name}.json`,
      json(board.build()),
    ]),
  ),
  'provisioning/alerting/gridlake.json': json(alerts),
};
