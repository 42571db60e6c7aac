import type { Batch } from '../../base/columns/batch.js';
import { FEED_DATASETS } from '../../lake/datasets.js';
import { type FeedState, partsOf, type SourceRecord } from '../../lake/manifest.js';
import { replaceHours, type Replacement } from '../../lake/replace-hours.js';
import type { YearChange } from '../../lake/versions/compare.js';
import type { LakeWriter } from '../../lake/writer.js';
import { ROW } from '../method/mix.js';
import { METHOD_STAMP } from '../method/recipes.js';
import { DAY_MS, HOUR_MS } from '../../base/durations.js';
import { GridlakeError } from '../../base/errors.js';
import { sha256 } from '../../base/hash.js';
import { commonPeriods, isWithin, type Period } from '../../base/periods.js';
import type { Reporter } from '../../base/reporter.js';
import { counted } from '../../base/words.js';
import type { SeriesReader } from './evidence.js';
import { tablesOf } from './followed.js';
import type { Note, Notes } from './notes.js';
import type { FeedRequest } from './request.js';
import { rowsOver, YearRows } from './year-rows.js';

/** Holes that are nearer than this are kept as one, so that the manifest stays small. */
const HOLES_APART_MS = 7 * DAY_MS;

export interface Due {
  request: FeedRequest;
  state: FeedState;
  /** The zone's rows are of another basis, and all go. */
  takesOver?: boolean;
}

export interface Deriving {
  folder: string;
  reporter: Reporter;
  notes: Notes;
  /** What was just fetched for a zone. Its findings are told, and those of hours whose figures changed. */
  fetchedFor?: (request: FeedRequest) => Period[];
}

export const hasNewMethod = ({ derivedBy }: FeedState): boolean =>
  derivedBy !== undefined && derivedBy !== METHOD_STAMP;

export const nothingToReplaceWith = ({ name, storedAs }: FeedRequest): GridlakeError =>
  new GridlakeError(`it has no figures for that range, so ${storedAs} stays as it is`, {
    file: name,
    fix: 'name another range, or try again later',
  });

/** The zone's record, with what these years have shown. What it says of earlier years stays. */
function stateWith(
  state: FeedState,
  years: readonly YearRows[],
  from: number,
  askedOf: (offer: string) => Period[],
) {
  const earlier = [{ from: -Infinity, until: from }];
  const holes = new Map(
    Object.entries(state.holes ?? {}).map(([offer, old]) => [offer, commonPeriods(old, earlier)]),
  );
  const unknownFuels = (state.unknownFuels ?? []).filter(({ year }) => Date.UTC(year, 0) < from);
  for (const { figures } of years) {
    const { hours } = figures.mix;
    for (const [offer, marks] of figures.holes) {
      const [periods, asked] = [holes.get(offer) ?? [], commonPeriods(hours.periods, askedOf(offer))];
      holes.set(offer, periods);
      for (let hour = hours.start; hour < hours.end; hour++) {
        const [time, last] = [hours.timeAt(hour), periods.at(-1)];
        if (!marks[hour] || !isWithin(time, asked)) continue;
        if (last && time - last.until < HOLES_APART_MS) last.until = time + HOUR_MS;
        else periods.push({ from: time, until: time + HOUR_MS });
      }
    }
    const share = !figures.isInShares && figures.mix.unknownExcess();
    if (share) unknownFuels.push({ year: hours.year, pct: Math.round(100 * share) });
  }
  return {
    ...state,
    holes: Object.fromEntries([...holes].filter(([, periods]) => periods.length > 0)),
    unknownFuels: unknownFuels.length > 0 ? unknownFuels : undefined,
  };
}

function notesOf({ figures, awaitedFrom }: YearRows, fetched: Period[], revised: Period[]): Note[] {
  const { hours, findings } = figures.mix;
  const isNews = (hour: number): boolean =>
    hour >= hours.start &&
    hour < hours.end &&
    (isWithin(hours.timeAt(hour), revised) || (isWithin(hours.timeAt(hour), fetched) && hour < awaitedFrom));
  return [
    ...[...findings.hours]
      .map(
        ([text, found]) =>
          [text, [...new Set(found)].filter(isNews).map((hour) => hours.timeAt(hour))] as const,
      )
      .filter(([, times]) => times.length > 0),
    ...figures.caveats.map((text) => [text] as const),
  ];
}

/** Stages one country's zones, and gives what is new in their records. */
export async function stageCountry(
  writer: LakeWriter,
  series: SeriesReader,
  [country, zones]: [string, readonly Due[]],
  { folder, reporter, notes, fetchedFor }: Deriving,
) {
  const { manifest } = writer.snapshot;
  const derived: (Due & { isWhole: boolean; from: number; years: YearRows[]; rowsAdded: number })[] = [];
  for (const due of zones) {
    const { request, state, takesOver } = due;
    const isWhole = Boolean(takesOver) || state.derivedBy !== METHOD_STAMP;
    const years: YearRows[] = [];
    for (const evidence of series.yearsOf(request, state, isWhole ? -Infinity : state.staleFrom!))
      years.push(new YearRows(request, await request.recipe.derive(request.zone, evidence)));
    const hasFigures = ({ figures: { mix, measures } }: YearRows): boolean =>
      mix.rows.includes(ROW) && (measures.carbon_intensity.some(Number.isFinite) || !!mix.unknownExcess());
    if (takesOver && !years.some(hasFigures)) throw nothingToReplaceWith(request);
    if (years.length === 0) continue;
    const from = isWhole ? -Infinity : Date.UTC(years[0]!.figures.mix.hours.year, 0);
    derived.push({ ...due, isWhole, from, years, rowsAdded: 0 });
  }
  const { change, years: changed } = await replaceHours(
    writer,
    ['electricity', country],
    derived.map((zone) => ({
      zone: zone.request.storedAs,
      from: zone.from,
      rows(held?: Batch) {
        const own = zone.takesOver ? undefined : held;
        const distrusted = zone.years.reduce((sum, year) => sum + year.distrustOmissions(own), 0);
        if (distrusted > 0)
          reporter.notice(
            `${zone.request.name}: the answer seems to omit a large series, so ${counted(distrusted, 'hour')} stay as they were.`,
          );
        const all = rowsOver(own, zone.years, (year) => year.electricity());
        zone.rowsAdded = all.length - (zone.isWhole ? 0 : (held?.length ?? 0));
        return all;
      },
    })),
    folder,
  );
  const changedIn = ({ storedAs }: FeedRequest): YearChange[] =>
    changed.filter(({ zone }) => zone === storedAs);
  const changes = [change];
  for (const dataset of FEED_DATASETS) {
    const replacements = derived.map(({ request, state, years, takesOver, ...zone }): Replacement => {
      // Before that hour, neither the series nor the figures have changed. A year without figures cannot show that.
      const first = Math.min(state.staleFrom!, changedIn(request)[0]?.first ?? Infinity);
      const from =
        zone.isWhole || years.some(({ figures }) => figures.mix.unknownExcess()) ? zone.from : first;
      return {
        zone: request.storedAs,
        from,
        rows: (held) => rowsOver(takesOver ? undefined : held, years, (year) => year[dataset](from)),
      };
    });
    changes.push((await replaceHours(writer, [dataset, country], replacements, folder)).change);
  }

  const records = new Map<FeedRequest, (old: SourceRecord) => SourceRecord>();
  for (const { request, state, years, from, isWhole, rowsAdded } of derived) {
    const files = tablesOf(manifest, request).flatMap((table) => partsOf(manifest, 'series', table));
    records.set(request, (old) => ({
      ...old,
      rows: rowsAdded + (isWhole ? 0 : old.rows),
      sha256: sha256(files.map((part) => manifest.parts.series[part]!.files.parquet.sha256).join()),
      feed,
    }));
    const feed = stateWith(state, years, from, (offer) => manifest.fetched[offer]?.asked ?? []);
    const revised = changedIn(request).flatMap(({ replaced }) =>
      replaced ? { from: replaced.first, until: replaced.last + 1 } : [],
    );
    for (const year of years)
      notes.set(
        request.name,
        year.figures.mix.hours.year,
        notesOf(year, fetchedFor?.(request) ?? [], revised),
      );
  }
  return { changes: changes.filter((each) => each !== undefined), years: changed, records };
}
