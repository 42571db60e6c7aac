import { useMemo } from 'preact/hooks';
import { explainMarks } from '../../../base/doubt.js';
import { HOUR_MS, MINUTE_MS } from '../../../base/durations.js';
import { countryOfZone } from '../../../lake/datasets.js';
import { go, linkTo, viewAddress } from '../address.js';
import { colorAt, MAP_STOPS } from '../charts/scale.js';
import { fullestYear } from '../doubt.js';
import type { Figures } from '../figures.js';
import { hourly } from '../kit/format.js';
import { numberColumn, textColumn } from '../kit/table.js';
import { clockOf, UTC } from '../local-time.js';
import { CARBON, ZONE_COLUMN } from '../metrics.js';
import { useAnswer, usePage } from '../page.js';
import { Choice, Swatch, Warnings } from '../parts/controls.js';
import { Figure } from '../parts/figure.js';
import { MOST_SELECTED, select, without } from '../selection.js';
import { monthStart } from '../source/source.js';
import { entriesNow, entriesOfHour, entriesOfPeriod, type Entry } from './entries.js';
import { mapChart } from './map-chart.js';
import { AREAS, liesIn, loadOutlines } from './outlines.js';
import { isHour, isMapTime, nameOf, startOf, TimeControl } from './time-control.js';

const COLUMNS = [
  ZONE_COLUMN,
  numberColumn<Entry>(CARBON.title, CARBON.unit, 1, ({ value }) => value),
  textColumn<Entry>('Remark', ({ remark = '' }) => remark),
];

/** The zone's view of the same year, month or day. */
function zoneAddress(figures: Figures, zone: string, at: string | undefined) {
  if (!at) return viewAddress('zone', { zone });
  const from = startOf(at);
  const clock = isHour(at) ? clockOf(figures.hoursOf(zone)?.timeZone ?? 'UTC') : UTC;
  const last = isHour(at) ? from : monthStart(from, at.includes('-') ? 1 : 12) - 1;
  return viewAddress('zone', { zone, from: clock.isoDate(from), to: clock.isoDate(last) });
}

function ZoneList({ entries, at }: { entries: Entry[]; at: string | undefined }) {
  const { figures, selection } = usePage();
  return (
    <div class="panel zones">
      <button type="button" class="button skip" onClick={() => document.getElementById('mine')!.focus()}>
        Skip the list
      </button>
      <ol aria-label="Zones, the cleanest first">
        {entries.map(({ place, value, mark, remark, isOld }) => {
          const isKept = selection.some(({ id }) => id === place.id);
          const isBarred = !isKept && selection.length === MOST_SELECTED;
          return (
            <li key={place.id}>
              <a href={linkTo(zoneAddress(figures, place.id, at))} title={remark}>
                <Swatch color={value === null ? 'var(--map-lake)' : colorAt(MAP_STOPS, value)} />
                <span class="name">{place.name}</span>
                <span class="note">{isOld ? remark : place.id}</span>
                <b>
                  {hourly(value)}
                  {mark}
                </b>
              </a>
              <button
                type="button"
                aria-label={`Keep ${place.name} among my zones`}
                title={isBarred ? `${MOST_SELECTED} is the most at once` : 'Keep among my zones'}
                aria-pressed={isKept}
                aria-disabled={isBarred}
                onClick={() => isBarred || select(isKept ? without(selection, place) : [...selection, place])}
              />
            </li>
          );
        })}
      </ol>
    </div>
  );
}

/** Every zone of the lake at one time, on a map and in a list. */
export function ZoneMap({ now }: { now: number }) {
  const { figures, source, address } = usePage();
  const { hours, generated } = figures.payload;
  const zones = Object.keys(hours);
  const present = useMemo(() => entriesNow(figures, now), [figures, Math.floor(now / MINUTE_MS)]);
  const hasNow = present.some(({ value, isOld }) => value !== null && !isOld);
  const fallback = useMemo(() => (hasNow ? undefined : String(fullestYear(figures))), [figures, hasNow]);
  const wanted = address.at && isMapTime(address.at) ? address.at : fallback;
  const ofHour = useAnswer(
    async (stop) =>
      wanted && isHour(wanted)
        ? { at: wanted, ...(await entriesOfHour(figures, source, startOf(wanted), stop)) }
        : undefined,
    [wanted],
  );
  const {
    at,
    entries,
    notes = [],
  } = useMemo<{ at?: string; entries: Entry[]; notes?: string[] }>(() => {
    if (!wanted) return { entries: present };
    if (!isHour(wanted)) return { at: wanted, entries: entriesOfPeriod(figures, wanted) };
    return ofHour.value ?? { at: wanted, entries: present.map(({ place }) => ({ place, value: null })) };
  }, [present, wanted, ofHour.value]);

  const outlines = generated
    ? []
    : [...new Set(zones.map(countryOfZone))].flatMap((code) => loadOutlines().get(code) ?? []);
  const areas = Object.keys(AREAS).filter((name) =>
    outlines.some((outline) => liesIn(outline, AREAS[name]!)),
  );
  const area = areas.find((name) => name === address.area);
  const open = (id: string) =>
    go(
      zoneAddress(
        figures,
        zones.find((zone) => zone === id) ?? zones.find((zone) => countryOfZone(zone) === id)!,
        at,
      ),
    );
  const drawing = useMemo(
    () => mapChart(entries, outlines, area ? AREAS[area] : undefined, open),
    [entries, area],
  );
  const spans = Object.values(hours);
  const span = {
    from: Math.min(...spans.map(({ first }) => first)),
    until: Math.max(...spans.map(({ last }) => last)) + HOUR_MS,
  };

  return (
    <section id="map" aria-labelledby="all-zones">
      <h2 id="all-zones" class="unseen">
        All zones
      </h2>
      <Figure
        title={at ? `${CARBON.title}, ${nameOf(at)}` : `${CARBON.title} now`}
        unit={
          at
            ? CARBON.unit
            : `${CARBON.unit}, mostly as forecast for ${nameOf(new Date(now).toISOString().slice(0, 13))}`
        }
        drawing={drawing}
        sheet={{ columns: COLUMNS, rows: entries }}
        credits={[...figures.creditsOf(zones), outlines[0] && 'Outlines by Natural Earth']}
        isWaiting={wanted !== undefined && isHour(wanted) && ofHour.isWaiting}
        above={
          <div class="controls">
            <TimeControl at={wanted} span={span} hasNow={hasNow} />
            {areas.length > 1 && (
              <Choice<string | undefined>
                label="Area"
                options={[['All', undefined], ...areas.map((name) => [name, name] as const)]}
                chosen={area}
                onChoose={(name) => go({ area: name })}
              />
            )}
          </div>
        }
      >
        <p class="note caveat">{explainMarks(entries.map(({ mark }) => mark).join(''))}</p>
        <Warnings texts={[ofHour.failure, ...notes]} />
      </Figure>
      <ZoneList entries={entries} at={at} />
    </section>
  );
}
