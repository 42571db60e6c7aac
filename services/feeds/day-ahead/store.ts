import { isDeepStrictEqual } from 'node:util';
import { type Batch, toBatch } from '../../base/columns/batch.js';
import { rowsOf } from '../../base/columns/rows.js';
import type { RowOf } from '../../base/columns/schema.js';
import { groupBy } from '../../base/group-by.js';
import { counted } from '../../base/words.js';
import { countryOfZone, DAY_AHEAD } from '../../lake/datasets.js';
import { dayAheadSpan } from '../../lake/day-ahead.js';
import { type DayAheadState, type Manifest, zonesOf } from '../../lake/manifest.js';
import { type Replacement, replaceHours } from '../../lake/replace-hours.js';
import type { PartChange } from '../../lake/versions/log.js';
import type { LakeWriter } from '../../lake/writer.js';
import { biddingZoneAt } from '../publishers/bidding-zones.js';
import type { DayAheadAnswer } from '../publishers/energy-charts-day-ahead.js';
import { type DayAheadStep, seriesStateAfter, stateFor, triedKey } from './plan.js';
import { type DayAheadRequest, nameOf } from './requests.js';

/** With no answer, it failed. */
export interface Asked extends DayAheadStep {
  askedAt: number;
  answer?: DayAheadAnswer;
}

type Hour = RowOf<typeof DAY_AHEAD>;

const NO_PRICE = { price_eur_mwh: null, bidding_zone: null, price_licence: null, price_is_private: null };
const NO_FORECASTS = { solar_mw: null, wind_onshore_mw: null, wind_offshore_mw: null };

const hasFigures = (hour: Hour): boolean =>
  (hour.price_eur_mwh ?? hour.solar_mw ?? hour.wind_onshore_mw ?? hour.wind_offshore_mw) !== null;

const givesPrice = ({ series, answer }: Asked): boolean => series === 'price' && Boolean(answer?.hours.size);

/** Lays the answers over the lake's hours. These figures are never withdrawn, so a blank takes no value away. */
function overlay(
  held: Batch | undefined,
  request: DayAheadRequest,
  asked: readonly Asked[],
  notices: string[],
): Batch {
  const { storedAs: zone, biddingZone } = request;
  const rows = (held ? rowsOf(DAY_AHEAD, [held]) : []) as Hour[];
  const hours = new Map(rows.map((hour) => [hour.datetime.getTime(), hour]));
  // Two markets' prices never share a zone.
  const isOfOther = (hour: Hour): boolean =>
    hour.bidding_zone !== null && hour.bidding_zone !== biddingZoneAt(biddingZone!, hour.datetime.getTime());
  const ousted = asked.some(givesPrice) ? rows.filter(isOfOther) : [];
  if (ousted.length > 0)
    notices.push(
      `${zone} now takes the prices of ${biddingZone}. Those of ${ousted.at(-1)!.bidding_zone} were removed, for ${counted(ousted.length, 'hour')}.`,
    );
  for (const hour of ousted) Object.assign(hour, NO_PRICE);
  const blank = { country_code: countryOfZone(zone), zone, ...NO_PRICE, ...NO_FORECASTS };
  for (const { series, answer } of asked) {
    for (const [time, value] of answer!.hours) {
      if (!hours.has(time)) hours.set(time, { datetime: new Date(time), ...blank });
      const hour = hours.get(time)!;
      if (series !== 'price') hour[`${series}_mw`] = value;
      else {
        const { biddingZone, licence, isPrivate } = answer!.terms!;
        hour.price_eur_mwh = value;
        hour.bidding_zone = biddingZone;
        hour.price_licence = licence;
        hour.price_is_private = isPrivate;
      }
    }
  }
  const inOrder = [...hours].sort(([a], [b]) => a - b).map(([, hour]) => hour);
  return toBatch(DAY_AHEAD, inOrder.filter(hasFigures));
}

function replacementOf(
  manifest: Manifest,
  request: DayAheadRequest,
  asked: readonly Asked[],
  notices: string[],
): Replacement[] {
  const { storedAs: zone, grid } = request;
  const answered = asked.filter(({ answer }) => answer);
  const isOtherGrid = (manifest.dayAhead?.[zone]?.grid ?? grid) !== grid;
  if (answered.length === 0 && !isOtherGrid) return [];
  const hasFirstPrices = answered.some(givesPrice) && !stateFor(manifest, request).series.price?.hasValues;
  const from =
    isOtherGrid || hasFirstPrices ? -Infinity : Math.min(...answered.map(({ period }) => period.from));
  return [
    { zone, from, rows: (held) => overlay(isOtherGrid ? undefined : held, request, answered, notices) },
  ];
}

function stateAfter(manifest: Manifest, request: DayAheadRequest, asked: readonly Asked[]): DayAheadState {
  const state = stateFor(manifest, request);
  for (const { series, period, askedAt, answer } of asked)
    state.series[series] = seriesStateAfter(state.series[series], period, askedAt, answer);
  const old = manifest.dayAhead?.[request.storedAs];
  const isChange = old?.grid === state.grid && old.biddingZone && old.biddingZone !== state.biddingZone;
  if (!isChange || asked.some(givesPrice)) return state;
  // The zone keeps its market until the new one has given a price.
  const { price: tried, ...series } = state.series;
  if (old.series.price) series.price = old.series.price;
  if (tried) series[triedKey(state.biddingZone)] = { had: [], askedAt: tried.askedAt, hasFailed: true };
  return { ...state, biddingZone: old.biddingZone, series };
}

/** Whether the lake has yet to learn of a request's range or bidding zone. */
export const isUnrecorded = (manifest: Manifest, request: DayAheadRequest): boolean =>
  !isDeepStrictEqual(manifest.dayAhead?.[request.storedAs], stateAfter(manifest, request, []));

const originOf = (request: DayAheadRequest): string =>
  nameOf(request) + (request.storedAs === request.grid ? '' : ` as ${request.storedAs}`);

/** Commits the answers, as one version if any row changes. */
export async function storeDayAhead(
  writer: LakeWriter,
  requests: readonly DayAheadRequest[],
  asked: readonly Asked[],
  folder: string,
): Promise<{ changes: PartChange[]; notices: string[] }> {
  const { manifest } = writer.snapshot;
  const held = zonesOf(manifest).map(({ zone }) => zone);
  // A zone may have been dropped while it was fetched.
  const wanted = requests.filter(
    ({ isNamed, storedAs }) => isNamed || held.includes(storedAs) || dayAheadSpan(manifest, storedAs),
  );
  const askedFor = (request: DayAheadRequest): Asked[] => asked.filter((each) => each.request === request);
  const [changes, causes, notices]: [PartChange[], string[], string[]] = [[], [], []];
  for (const [country, own] of groupBy(wanted, ({ storedAs }) => countryOfZone(storedAs))) {
    const replacements = own.flatMap((request) =>
      replacementOf(manifest, request, askedFor(request), notices),
    );
    if (replacements.length === 0) continue;
    const { change, years } = await replaceHours(writer, ['day_ahead', country], replacements, folder);
    if (change) changes.push(change);
    causes.push(...own.filter(({ storedAs }) => years.some(({ zone }) => zone === storedAs)).map(originOf));
  }
  const dayAhead = { ...manifest.dayAhead };
  for (const request of wanted) dayAhead[request.storedAs] = stateAfter(manifest, request, askedFor(request));
  await writer.commit({ dayAhead, changes, causes });
  return { changes, notices };
}
