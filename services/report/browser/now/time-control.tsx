import { DAY_MS, hourOf } from '../../../base/durations.js';
import type { Period } from '../../../base/periods.js';
import { adjust, go } from '../address.js';
import { UTC } from '../local-time.js';
import { Button, Choice, DateInput } from '../parts/controls.js';
import { monthStart, stepsOf } from '../source/source.js';

/** A time of the map is an ISO time, cut to one of these lengths. */
const LENGTHS = { Year: 4, Month: 7, Hour: 13 };

const isoOf = (time: number): string => new Date(time).toISOString();

export const isHour = (at: string): boolean => at.length === LENGTHS.Hour;

export const startOf = (at: string): number => Date.parse(at + '0000-01-01T00:00Z'.slice(at.length));

export const isMapTime = (at: string): boolean =>
  Object.values(LENGTHS).includes(at.length) &&
  Number.isFinite(startOf(at)) &&
  isoOf(startOf(at)).startsWith(at);

export function nameOf(at: string): string {
  const date = UTC.date(startOf(at));
  return isHour(at)
    ? `${date}, ${UTC.time(startOf(at))} UTC`
    : at.length === LENGTHS.Year
      ? at
      : date.slice(2);
}

interface Props {
  /** Undefined for now. */
  at: string | undefined;
  /** Of all the lake's zones. */
  span: Period;
  hasNow: boolean;
}

export function TimeControl({ at, span, hasNow }: Props) {
  const last = Math.min(span.until - 1, Math.max(span.from, hourOf(Date.now())));
  const kinds = [...(hasNow ? [['Now', 0] as const] : []), ...Object.entries(LENGTHS)];
  // A finer time begins where the coarser one does, or else at the lake's first hour.
  const anchor = at ? Math.min(last, Math.max(span.from, startOf(at))) : last;
  const choose = (length: number) => go({ at: length ? isoOf(anchor).slice(0, length) : undefined });
  const choice = (
    <Choice label="Time of the map" options={kinds} chosen={at?.length ?? 0} onChoose={choose} />
  );
  if (!at) return <div class="controls">{choice}</div>;

  const day = startOf(at.slice(0, 10));
  const times = isHour(at)
    ? stepsOf({ from: day, until: day + DAY_MS }, 'hour')
    : stepsOf({ ...span, from: monthStart(span.from) }, 'month');
  const stops = [...new Set(times.map((time) => isoOf(time).slice(0, at.length)))];
  function stepBy(by: number) {
    const time = startOf(at!) + (by * DAY_MS) / 24;
    const next = isHour(at!)
      ? time >= span.from && time < span.until && isoOf(time).slice(0, at!.length)
      : stops[stops.indexOf(at!) + by];
    return next ? () => adjust({ at: next }) : undefined;
  }
  return (
    <div class="controls">
      {choice}
      {isHour(at) && (
        <DateInput
          label="Day"
          value={at.slice(0, 10)}
          min={UTC.isoDate(span.from)}
          max={UTC.isoDate(span.until - 1)}
          onChoose={(date) => adjust({ at: date + at.slice(10) })}
        />
      )}
      <div class="slider">
        <Button label="Earlier" onClick={stepBy(-1)}>
          ‹
        </Button>
        <input
          type="range"
          aria-label="Time"
          aria-valuetext={nameOf(at)}
          max={stops.length - 1}
          value={stops.indexOf(at)}
          onInput={(event) => adjust({ at: stops[event.currentTarget.valueAsNumber] })}
        />
        <Button label="Later" onClick={stepBy(1)}>
          ›
        </Button>
      </div>
    </div>
  );
}
