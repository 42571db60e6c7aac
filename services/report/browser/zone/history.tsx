import { DAY_MS, HOUR_MS } from '../../../base/durations.js';
import type { Period } from '../../../base/periods.js';
import { counted, groupDigits } from '../../../base/words.js';
import { countryOfZone } from '../../../lake/datasets.js';
import { go } from '../address.js';
import { intensityStrip } from '../charts/intensity-strip.js';
import { fuelStrip, originStrip, priceStrip } from '../charts/mix-strips.js';
import type { Moment } from '../charts/strip.js';
import { momentsOf, timeline } from '../charts/timeline.js';
import type { Place } from '../figures.js';
import { hourly } from '../kit/format.js';
import { clockOf, UTC } from '../local-time.js';
import { CARBON } from '../metrics.js';
import { useAnswer, usePage } from '../page.js';
import { Warnings } from '../parts/controls.js';
import { Figure } from '../parts/figure.js';
import type { Step } from '../source/source.js';
import { originBands } from './origins.js';
import { addressOf, dayOf, nameOf, periodOf } from './range.js';

/** The whole months around a range, as far as the zone's days go. */
function monthsOf(range: Period, end: number): Period {
  const { from, until } = periodOf(range, 'month', UTC);
  return { from, until: Math.min(until, Math.max(range.until, end)) };
}

function Summary({ moments }: { moments: Moment[] }) {
  const total = (of: (cells: Moment['cells']) => number | null | undefined) =>
    moments.reduce((sum, { cells }) => sum + (of(cells) ?? 0), 0);
  const [hours, estimated] = [total((cells) => cells.present_hours), total((cells) => cells.estimated_hours)];
  const blank = total((cells) => cells.hours) - hours;
  const mean = total((cells) => (cells.intensity_g_kwh ?? 0) * (cells.present_hours ?? 0)) / hours;
  return (
    <p class="summary">
      Mean <b>{hourly(hours > 0 ? mean : null)}</b> {CARBON.unit} over {counted(hours, 'hour')}
      {estimated > 0 && `, ${groupDigits(estimated)} of them estimated`}.
      {blank > 0 && ` Blank: ${counted(blank, 'hour')}.`}
    </p>
  );
}

/** A range of the zone's intensity, fuels, origins and price, with the forecast if the range reaches the present. */
export function History({ place, range, step }: { place: Place; range: Period; step: Step }) {
  const { figures, source } = usePage();
  const zone = place.id;
  const { timeZone, first, last } = figures.hoursOf(zone)!;
  const clock = clockOf(timeZone);
  const answer = useAnswer(
    async (stop) => {
      const period = periodOf(range, step, clock);
      const isLatest = step === 'hour' && period.until > last && period.from <= last;
      // The card of the first view says why there is none.
      const forecast =
        isLatest && last > Date.now() - 7 * DAY_MS ? await source.forecast(zone, stop).catch(() => []) : [];
      const until = Math.max(period.until, (forecast.at(-1)?.datetime ?? 0) + HOUR_MS);
      const hours = await source.hours({ zone, step, from: period.from, until, withMix: true }, stop);
      return {
        hours,
        hasForecast: forecast.length > 0,
        moments: momentsOf(hours, forecast),
        days: hours.step === 'month' ? monthsOf(range, dayOf(last) + DAY_MS) : range,
      };
    },
    [range, step],
  );
  const {
    hours = { step, notes: [], priceCredit: undefined },
    moments = [],
    days = range,
  } = answer.value ?? {};
  const shownClock = hours.step === 'hour' ? clock : UTC;
  const price = priceStrip(moments);
  const strips = [fuelStrip(moments), originStrip(moments, countryOfZone(zone), originBands(figures)), price];
  const { drawing, sheet } = timeline({
    moments,
    step: hours.step,
    clock,
    strips: [intensityStrip(moments, strips.some(Boolean) ? 150 : 260), ...strips],
    onPick({ from, until }) {
      const [start, end] = [from, until - HOUR_MS].map((time) =>
        dayOf(shownClock.wallClock(Math.min(time, last))),
      );
      go(addressOf({ from: start!, until: end! + DAY_MS }));
    },
  });
  const nothing = answer.isWaiting
    ? 'Reading…'
    : answer.failure
      ? ''
      : `No hours to show. The lake has ${place.name} from ${UTC.date(first)} to ${UTC.date(last)}.`;

  return (
    <Figure
      title={`${nameOf(days)}${answer.value?.hasForecast ? ', and the forecast' : ''}`}
      subject={place.name}
      unit={`${strips.some(Boolean) ? '' : `${CARBON.unit} · `}by ${hours.step} · ${shownClock.name} time`}
      drawing={moments.length > 0 ? drawing : nothing}
      sheet={sheet}
      credits={[...figures.creditsOf([zone]), price && hours.priceCredit]}
      isWaiting={answer.isWaiting}
      above={moments.length > 0 && <Summary moments={moments} />}
    >
      <Warnings texts={[answer.failure, ...hours.notes]} />
      {price && <p class="note caveat">{hours.priceCredit}.</p>}
    </Figure>
  );
}
