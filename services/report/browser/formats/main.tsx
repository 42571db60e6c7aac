import type { Timing } from '../../timings.js';
import { Cited } from '../parts/figure.js';
import { startPage } from '../parts/start.js';
import { distinct, nameOf } from './labels.js';
import { Sizes } from './sizes.js';
import { Times } from './times.js';

startPage(({ timings, version }: { timings: Timing[]; version: number }) => {
  const engines = distinct(timings, 'engine');
  return (
    <Cited.Provider value={{ version, page: 'bench.html' }}>
      {distinct(timings, 'query').flatMap((query) =>
        engines.map((engine) => (
          <Times
            id={`${query}-${engine}`}
            title={engines.length > 1 ? `${nameOf(query)} (${engine})` : nameOf(query)}
            timings={timings.filter((timing) => timing.query === query && timing.engine === engine)}
          />
        )),
      )}
      <Sizes timings={timings} />
    </Cited.Provider>
  );
});
