import { daily } from './boards/daily.js';
import { monthly } from './boards/monthly.js';
import { pipeline } from './boards/pipeline.js';
import { plants } from './boards/plants.js';
import { yearly } from './boards/yearly.js';

export const FOLDER = new URL('../../grafana/dashboards/', import.meta.url);

/** What that folder must hold, by file name. */
export const FILES = Object.fromEntries(
  Object.entries({ daily, monthly, pipeline, plants, yearly }).map(([name, board]) => [
    `${name}.json`,
    `${JSON.stringify(board.build(), null, 2)}\n`,
  ]),
);
