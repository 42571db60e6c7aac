import { useMemo } from 'preact/hooks';
import { isoTime } from '../../../base/columns/cell-text.js';
import { hasEnough } from '../../../base/doubt.js';
import { DAY_MS, HOUR_MS } from '../../../base/durations.js';
import { groupBy } from '../../../base/group-by.js';
import type { Period } from '../../../base/periods.js';
import { go } from '../address.js';
import { type Place, WEEK_HOURS } from '../figures.js';
import { hourly } from '../kit/format.js';
import { numberColumn, textColumn } from '../kit/table.js';
import { clockOf, UTC } from '../local-time.js';
import { CARBON } from '../metrics.js';
import { useAnswer, usePage } from '../page.js';
import { Button, Warnings } from '../parts/controls.js';
import { Figure } from '../parts/figure.js';
import { stepsOf } from '../source/source.js';
import { calendarChart, type Cell } from './calendar-chart.js';
import { addressOf, dayOf, periodOf } from './range.js';

/** Any seven days in a row that have nearly all their hours, the cleanest first. */
function weeksOf(cells: Cell[]): (Period & { mean: number })[] {
  const byDay = groupBy(cells, ({ day }) => day);
  return [...byDay.keys()]
    .flatMap((from) => {
      const week = { from, until: from + 7 * DAY_MS };
      const values = stepsOf(week, 'day')
        .flatMap((day) => byDay.get(day) ?? [])
        .flatMap(({ value }) => value ?? []);
      return hasEnough(values.length, WEEK_HOURS)
        ? { ...week, mean: values.reduce((sum, value) => sum + value) / values.length }
        : [];
    })
    .sort((a, b) => a.mean - b.mean);
}

export function Calendar({
  place,
  year,
  range,
  span,
}: {
  place: Place;
  year: number;
  range: Period;
  span: Period;
}) {
  const { figures, source } = usePage();
  const clock = clockOf(figures.hoursOf(place.id)!.timeZone);
  const answer = useAnswer(
    async (stop) => {
      const days = {
        from: Math.max(span.from, Date.UTC(year, 0)),
        until: Math.min(span.until, Date.UTC(year + 1, 0)),
      };
      const { step, rows, notes } = await source.hours(
        { zone: place.id, step: 'hour', ...periodOf(days, 'hour', clock) },
        stop,
      );
      const cells = (step === 'hour' ? rows : []).map(({ time, cells }): Cell => {
        const local = clock.wallClock(time);
        const hour = Math.floor((local - dayOf(local)) / HOUR_MS);
        return {
          time,
          day: dayOf(local),
          hour,
          value: cells.intensity_g_kwh ?? null,
          isEstimated: Boolean(cells.estimated_hours),
        };
      });
      return { year, days, cells, notes, weeks: weeksOf(cells) };
    },
    [year],
  );
  const { year: shown = year, days, cells = [], notes = [], weeks = [] } = answer.value ?? {};
  function show(next: Period): void {
    go({ ...addressOf(next), year: String(shown) });
    document.getElementById('zone')!.scrollIntoView();
  }
  const drawing = useMemo(
    () => cells.length > 0 && calendarChart(cells, days!, range, clock, show),
    [answer.value, range.from, range.until],
  );
  const columns = [
    textColumn<Cell>('Start (UTC)', ({ time }) => isoTime(time)),
    textColumn<Cell>('Local time', ({ time }) => `${clock.isoDate(time)} ${clock.time(time)}`),
    numberColumn<Cell>(CARBON.title, CARBON.unit, 1, ({ value }) => value),
    textColumn<Cell>('Estimated', ({ isEstimated }) => (isEstimated ? 'yes' : '')),
  ];
  return (
    <Figure
      title={`Every hour of ${shown}`}
      subject={place.name}
      unit={`${CARBON.unit} · ${clock.name} time`}
      drawing={drawing || (answer.isWaiting ? 'Reading…' : '')}
      sheet={{ columns, rows: cells }}
      credits={figures.creditsOf([place.id])}
      isWaiting={answer.isWaiting}
      above={
        <div class="controls">
          {Object.entries({ Cleanest: weeks[0], Dirtiest: weeks.at(-1) }).map(
            ([name, week]) =>
              week && (
                <Button onClick={() => show(week)}>
                  {name} week{' '}
                  <span class="note">
                    from {UTC.date(week.from).slice(0, -5)} · {hourly(week.mean)}
                  </span>
                </Button>
              ),
          )}
        </div>
      }
    >
      <Warnings texts={[answer.failure, ...notes]} />
    </Figure>
  );
}
