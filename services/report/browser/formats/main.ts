import type { Timing } from '../../timings.js';
import { startPage } from '../kit/start.js';
import { distinct, nameOf } from './labels.js';
import { sizes } from './sizes.js';
import { times } from './times.js';

const { data, main } = startPage<Timing[]>();
const engines = distinct(data, 'engine');

for (const query of distinct(data, 'query')) {
  for (const engine of engines) {
    const title = engines.length > 1 ? `${nameOf(query)} (${engine})` : nameOf(query);
    const timings = data.filter((timing) => timing.query === query && timing.engine === engine);
    main.append(times(`${query}-${engine}`, title, timings));
  }
}
main.append(sizes(data));
