import { DAY_MS, HOUR_MS, hourOf, MINUTE_MS } from '../../../base/durations.js';
import { counted } from '../../../base/words.js';
import { inOnePiece, lengthOf, meanOf } from '../../../forecast/plans.js';
import { linkTo, viewAddress } from '../address.js';
import { colorAt, MAP_STOPS } from '../charts/scale.js';
import { intensityStrip } from '../charts/intensity-strip.js';
import { momentsOf, timeline } from '../charts/timeline.js';
import type { Prices } from '../figures.js';
import { fixed, hourly } from '../kit/format.js';
import { type Clock, clockOf } from '../local-time.js';
import { CARBON } from '../metrics.js';
import { useAnswer, usePage } from '../page.js';
import { Headline, Remove, Swatch, Warnings } from '../parts/controls.js';
import { Figure } from '../parts/figure.js';
import { PRICE, priceCredit } from '../prices.js';
import { select, type Selected, without } from '../selection.js';
import type { Load, Start } from '../source/source.js';
import { ageOf, ago, presentOf } from './present.js';

const USUAL_DAYS = 30;
const LEAST_USUAL_HOURS = 72;
const UNUSUAL = 2 / 3;
/** A server fits a forecast for each question. */
const ASK_AGAIN_MS = 5 * MINUTE_MS;

function Usual({ value, past }: { value: number; past: number[] }) {
  if (past.length < LEAST_USUAL_HOURS) return null;
  const [dirtier, cleaner] = [1, -1].map(
    (sign) => past.filter((each) => sign * (each - value) > 0).length / past.length,
  ) as [number, number];
  const ofHours = (share: number): string =>
    `${Math.floor(100 * share)}% of its hours in the last ${USUAL_DAYS} days`;
  const median = past.toSorted((a, b) => a - b)[past.length >> 1]!;
  const [verdict, tone, reason] =
    dirtier > UNUSUAL
      ? ['Cleaner than usual', 'good', `below ${ofHours(dirtier)}`]
      : cleaner > UNUSUAL
        ? ['Dirtier than usual', 'bad', `above ${ofHours(cleaner)}`]
        : ['About as usual', undefined, `its median of the last ${USUAL_DAYS} days is ${hourly(median)}`];
  return (
    <p class="usual">
      <strong class={tone}>{verdict}:</strong> {reason}.
    </p>
  );
}

function Advice({ best, hours, by, clock }: Load & { best: Start; clock: Clock }) {
  const { start, isNow, expected, atOnce, odds } = best;
  const about = `About ${hourly(expected)} ${CARBON.unit}`;
  return isNow ? (
    <p class="advice">
      <b>Start now</b> {about} for {counted(hours, 'hour')}. A later start{by && ` that is done by ${by}`}{' '}
      would save next to nothing.
    </p>
  ) : (
    <p class="advice">
      <b>Best start: {clock.moment(start)}</b> {about} until {clock.time(start + lengthOf(hours))},{' '}
      {fixed((100 * (atOnce - expected)) / atOnce)}% less than starting now.
      {odds && ` By past errors, it is cleaner ${odds}.`}
    </p>
  );
}

function PriceLine({
  prices,
  best,
  hours,
  now,
}: {
  prices: Prices;
  best: Start | undefined;
  hours: number;
  now: number;
}) {
  const values = prices.hours.map((price) => price ?? NaN);
  const figure = (price = NaN) =>
    Number.isNaN(price) ? 'not known' : <strong>{`${fixed(price, 2)} ${PRICE.unit}`}</strong>;
  return (
    <p class="prices">
      Wholesale price this hour: {figure(values[(hourOf(now) - prices.start) / HOUR_MS])}.
      {best && <> For the load: {figure(meanOf(values, prices.start, inOnePiece(best.start, hours)))}.</>}
    </p>
  );
}

/** A zone's figure now, how usual that is, and when to start the reader's load. */
export function NowCard({ place, load, now }: { place: Selected; load: Load; now: number }) {
  const { figures, source, selection } = usePage();
  const zone = place.id;
  const held = figures.hoursOf(zone)!;
  const clock = clockOf(held.timeZone);
  const hour = hourOf(now);
  const past = useAnswer(
    (stop) =>
      source.hours({ zone, step: 'hour', from: hour - USUAL_DAYS * DAY_MS, until: hour + HOUR_MS }, stop),
    [hour],
  );
  const ahead = useAnswer((stop) => source.forecast(zone, stop), [hour]);
  const advice = useAnswer(
    async (stop) => ({ ...(await source.bestStart(zone, load, stop)), ...load }),
    [load, Math.floor(now / ASK_AGAIN_MS)],
  );

  const present = presentOf(held, ahead.value ?? [], now);
  const best = advice.value;
  const rows = past.value?.step === 'hour' ? past.value.rows : [];
  const forecast = figures.payload.forecasts.find((each) => each.zone === zone);
  const prices = figures.payload.prices.find((each) => each.zone === zone);
  const moments = momentsOf({ step: 'hour', rows, notes: [] }, ahead.value).filter(
    ({ time }) => time >= hour - DAY_MS,
  );
  const marked = best && { from: best.start, until: best.start + lengthOf(best.hours), label: 'Load' };
  const { drawing, sheet } = timeline({
    moments,
    step: 'hour',
    clock,
    strips: [intensityStrip(moments, 96)],
    marked,
  });

  return (
    <Figure
      title={place.label}
      unit={`${zone} · ${held.timeZone} time`}
      subject={`${CARBON.title.toLowerCase()} in ${CARBON.unit}`}
      drawing={moments.length > 0 ? drawing : ''}
      sheet={sheet}
      credits={[...figures.creditsOf([zone]), forecast && 'credit' in forecast ? forecast.credit : undefined]}
      isWaiting={past.isWaiting || ahead.isWaiting || advice.isWaiting}
      above={
        <>
          <Remove name={place.label} onClick={() => select(without(selection, place))} />
          <div class="present">
            {present && <Swatch color={colorAt(MAP_STOPS, present.value)} />}
            <Headline
              value={(Number.isInteger(present?.value) ? fixed : hourly)(present?.value ?? null)}
              unit={
                present
                  ? `${CARBON.unit} now${present.isForecast ? ', as forecast' : ''}`
                  : ahead.isWaiting
                    ? ''
                    : 'no figure for this hour'
              }
            />
          </div>
          {present && (
            <Usual value={present.value} past={rows.flatMap(({ cells }) => cells.intensity_g_kwh ?? [])} />
          )}
          {best && <Advice best={best} hours={best.hours} by={load.by} clock={clock} />}
          <Warnings
            texts={[
              advice.failure ?? past.failure,
              ...(best?.notes ?? []),
              ...(forecast && 'warnings' in forecast ? forecast.warnings : []),
            ]}
          />
          {prices && <PriceLine prices={prices} best={best} hours={best?.hours ?? 0} now={now} />}
        </>
      }
    >
      <p class="note ages">
        {held.newest &&
          `Newest hour: ${clock.moment(held.newest.time)}${held.newest.time < hour ? `, ended ${ageOf(held.newest, now)}` : ''}. `}
        {forecast && 'hours' in forecast && `Forecast made ${ago(forecast.made, now)}. `}
        {prices && `${priceCredit(prices)}. `}
        <a href={linkTo(viewAddress('zone', { zone }))}>Explore {place.label}</a>
      </p>
    </Figure>
  );
}
