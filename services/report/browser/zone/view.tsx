import { go } from '../address.js';
import { clockOf } from '../local-time.js';
import { usePage } from '../page.js';
import { Choice } from '../parts/controls.js';
import { Calendar } from './calendar.js';
import { History } from './history.js';
import { YearOfOrigins } from './origins.js';
import { RangeControls } from './range-controls.js';
import { lastDays, rangeIn, spanOf, stepFor } from './range.js';
import { NoSuchZone, ZoneChoice, zoneOf } from './zone-choice.js';

const yearOf = (time: number): number => new Date(time).getUTCFullYear();

export function ZoneView() {
  const page = usePage();
  const { figures, address } = page;
  const place = zoneOf(page);
  const held = figures.hoursOf(place.id)!;
  const span = spanOf(held, clockOf(held.timeZone));
  const hasHours = figures.payload.isServed || held.stretches.length > 0;
  const range = rangeIn(address) ?? (hasHours ? lastDays(7, span) : span);
  const step = hasHours ? stepFor(range, address.step) : 'month';
  const years = Array.from(
    { length: yearOf(span.until - 1) - yearOf(span.from) + 1 },
    (_, index) => yearOf(span.from) + index,
  );
  const year =
    years.find((each) => String(each) === address.year) ??
    years.findLast((each) => each <= yearOf(range.until - 1)) ??
    years[0]!;
  return (
    <div key={place.id}>
      <section id="zone">
        <div class="heading">
          <h2>
            {place.name} <span class="note">{place.id}</span>
          </h2>
          <ZoneChoice />
        </div>
        <NoSuchZone />
        <RangeControls range={range} span={span} step={hasHours ? step : undefined} />
        <History place={place} range={range} step={step} />
        <p class="note">Drag across a chart to choose its days, or click one.</p>
      </section>
      <section id="year">
        <div class="heading">
          <h2>The year</h2>
          <Choice
            label="Year"
            options={years.map((each) => [String(each), each])}
            chosen={year}
            onChoose={(each) => go({ year: String(each) })}
          />
        </div>
        <Calendar place={place} year={year} range={range} span={span} />
        <YearOfOrigins place={place} year={year} />
      </section>
    </div>
  );
}
