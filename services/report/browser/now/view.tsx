import { HOUR_MS } from '../../../base/durations.js';
import { counted } from '../../../base/words.js';
import { defaultHours } from '../../../forecast/plans.js';
import { isStale, LEAST_LOAD_HOURS, MOST_HOURS } from '../../../forecast/history.js';
import { type Address, go } from '../address.js';
import { YearCard } from '../compare/year-card.js';
import type { Figures } from '../figures.js';
import { clockOf, HOURS, UTC } from '../local-time.js';
import { usePage } from '../page.js';
import { Select } from '../parts/controls.js';
import { endOfForecast, RUN_AGAIN } from '../source/file.js';
import type { Load } from '../source/source.js';
import { NowCard } from './card.js';
import { ZoneMap } from './map.js';
import { useNow } from './present.js';

const LENGTHS = [0.5, 1, 1.5, 2, 3, 4, 5, 6, 8, 10, 12, 18, 24];

const loadOf = ({ hours, by }: Address): Load => ({
  hours: Number(hours) >= LEAST_LOAD_HOURS && Number(hours) <= MOST_HOURS ? Number(hours) : 3,
  by: by && /^([01]\d|2[0-3]):[0-5]\d$/.test(by) ? by : undefined,
});

/** The address may have a length or a deadline that the lists lack. */
const LoadControls = ({ hours, by }: Load) => (
  <div class="controls">
    <Select
      label="Run for"
      options={[...new Set([...LENGTHS, hours])]
        .sort((a, b) => a - b)
        .map((each) => [counted(each, 'hour'), String(each)])}
      chosen={String(hours)}
      onChoose={(chosen) => go({ hours: chosen })}
    />
    <Select
      label="Done"
      options={[
        [`within ${defaultHours(hours)} h`, ''],
        ...[...new Set([...HOURS.map((hour) => `${hour}:00`), by ?? '00:00'])]
          .sort()
          .map((time) => [`by ${time}`, time] as const),
      ]}
      chosen={by ?? ''}
      onChoose={(chosen) => go({ by: chosen || undefined })}
    />
  </div>
);

function whyNoPresent(figures: Figures, zone: string, now: number): string | undefined {
  const { newest, timeZone } = figures.hoursOf(zone)!;
  if (!newest) return 'No figure now: it has no direct intensity.';
  const forecast = figures.payload.forecasts.find((each) => each.zone === zone);
  const reach = forecast && 'hours' in forecast ? forecast.hours.at(-1)!.datetime + HOUR_MS : undefined;
  if (!isStale(newest.time, now) || now < (reach ?? 0)) return undefined;
  const clock = clockOf(timeZone);
  const ended = reach && !figures.payload.isServed ? ` ${endOfForecast(reach, clock)}. ${RUN_AGAIN}` : '';
  return `No figure now: its hours end on ${UTC.date(newest.time)}.${ended}`;
}

export function NowView() {
  const { figures, address, selection } = usePage();
  const now = useNow();
  const load = loadOf(address);
  const zones = selection.filter(({ id }) => figures.hoursOf(id));
  const isLive = (id: string): boolean => whyNoPresent(figures, id, now) === undefined;
  return (
    <div class="now">
      <ZoneMap now={now} />
      <section id="mine" tabIndex={-1}>
        <div class="heading">
          <h2>My zones</h2>
          {zones.some(({ id }) => isLive(id)) && <LoadControls {...load} />}
        </div>
        {zones.length === 0 && <p class="empty">Add a zone by the search, or by its star in the list.</p>}
        <div class="cards">
          {zones.map((place) =>
            isLive(place.id) ? (
              <NowCard key={place.id} place={place} load={load} now={now} />
            ) : (
              <YearCard key={place.id} place={place} remark={whyNoPresent(figures, place.id, now)} />
            ),
          )}
        </div>
      </section>
    </div>
  );
}
