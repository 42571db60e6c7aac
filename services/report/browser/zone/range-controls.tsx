import { DAY_MS } from '../../../base/durations.js';
import type { Period } from '../../../base/periods.js';
import { go } from '../address.js';
import { UTC } from '../local-time.js';
import { Button, Choice, DateInput } from '../parts/controls.js';
import type { Step } from '../source/source.js';
import { addressOf, daysIn, lastDays, shifted, stepsFor } from './range.js';

const LENGTHS = { Day: 1, Week: 7, Month: 30, Year: 365, All: Infinity };

/** `span` is the zone's days. Without a `step` there is no choice of one. */
export function RangeControls({ range, span, step }: { range: Period; span: Period; step?: Step }) {
  const show = (next: Period) => go(addressOf(next));
  const bounds = { min: UTC.isoDate(span.from), max: UTC.isoDate(span.until - 1) };
  const isAll = range.from <= span.from && range.until >= span.until;
  const chosen = isAll
    ? Infinity
    : Object.values(LENGTHS).find((days) => Math.abs(daysIn(range) / days - 1) <= 1 / 15);
  /** It keeps the range's end, or its start if the zone's hours begin later than that would. */
  function resize(days: number): void {
    const end = Math.min(span.until, Math.max(range.until, span.from + days * DAY_MS));
    show(lastDays(days, { from: span.from, until: end }));
  }
  function withDay(day: number, isStart: boolean): void {
    const [from, until] = isStart
      ? [day, Math.max(range.until, day + DAY_MS)]
      : [Math.min(range.from, day), day + DAY_MS];
    show({ from, until });
  }
  return (
    <div class="controls">
      <Choice label="Length" options={Object.entries(LENGTHS)} chosen={chosen} onChoose={resize} />
      <div class="controls">
        <Button label="Earlier" onClick={range.from > span.from && (() => show(shifted(range, -1)))}>
          ‹
        </Button>
        <Button label="Later" onClick={range.until < span.until && (() => show(shifted(range, 1)))}>
          ›
        </Button>
      </div>
      <div class="controls">
        <DateInput
          label="From"
          value={UTC.isoDate(range.from)}
          {...bounds}
          onChoose={(date) => withDay(Date.parse(date), true)}
        />
        <DateInput
          label="to"
          value={UTC.isoDate(range.until - 1)}
          {...bounds}
          onChoose={(date) => withDay(Date.parse(date), false)}
        />
      </div>
      {step && (
        <Choice
          label="Step"
          options={stepsFor(range).map((each) => [`By ${each}`, each])}
          chosen={step}
          onChoose={(each) => go({ step: each })}
        />
      )}
    </div>
  );
}
