import { readZones } from '../../lake/country.js';
import { countryOfZone, FEED_DATASETS } from '../../lake/datasets.js';
import { type FeedState, type Manifest, partsOf, type SourceRecord } from '../../lake/manifest.js';
import { readManifest } from '../../lake/reader.js';
import { replaceHours, type Replacement } from '../../lake/replace-hours.js';
import type { Snapshot } from '../../lake/snapshot.js';
import type { Storage } from '../../lake/storage/storage.js';
import type { YearChange } from '../../lake/versions/compare.js';
import { hoursChanged, type PartChange } from '../../lake/versions/log.js';
import { type LakeWriter, writeLake } from '../../lake/writer.js';
import type { Figures } from '../../method/figures.js';
import { Hours, Steps } from '../../method/hours.js';
import { METHOD, METHOD_STAMP } from '../../method/recipes.js';
import { DAY_MS, HOUR_MS } from '../../runtime/durations.js';
import { GridlakeError } from '../../runtime/errors.js';
import { sha256 } from '../../runtime/hash.js';
import { isWithin, type Period } from '../../runtime/periods.js';
import type { Reporter } from '../../runtime/reporter.js';
import { withScratch } from '../../runtime/scratch.js';
import { clockText } from '../../runtime/time-zone.js';
import { counted, listed } from '../../runtime/words.js';
import { noticeRevisions } from '../merge/revision-notice.js';
import { supersede } from '../source-records.js';
import { type IngestSummary, nothingIngested } from '../summary.js';
import { askedWithin, fills, isStateOf, recordedFeeds, tablesOf } from './followed.js';
import type { FeedRequest } from './request.js';
import { originOf } from './store-answers.js';
import { ZoneRows } from './zone-rows.js';

/** Holes that are nearer than this are kept as one, so that the manifest stays small. */
const HOLES_APART_MS = 7 * DAY_MS;

export interface Due {
  request: FeedRequest;
  state: FeedState;
  /** The zone's rows are of another basis, and all go. */
  takesOver?: boolean;
}

const hasNewMethod = ({ derivedBy }: FeedState): boolean =>
  derivedBy !== undefined && derivedBy !== METHOD_STAMP;

/** The zones whose series have changed since they were derived, or whose method has. */
export const dueZones = (manifest: Manifest): Due[] =>
  recordedFeeds(manifest).filter(({ request, state, held }) =>
    held
      ? fills(request, held) && (state.staleFrom !== undefined || hasNewMethod(state))
      : state.staleFrom !== undefined,
  );

export const nothingToReplaceWith = ({ source, storedAs }: FeedRequest): GridlakeError =>
  new GridlakeError(`it has no figures for that range, so ${storedAs} stays as it is`, {
    file: source,
    fix: 'name another range, or try again later',
  });

function figuresOf(snapshot: Snapshot, { request, state }: Due): Promise<Figures> | undefined {
  const { manifest } = snapshot;
  const periods = askedWithin(manifest, request, state.covered ?? []);
  if (periods.length === 0) return undefined;
  const hours = new Hours(periods);
  return request.recipe.derive(request.zone, {
    hours,
    tablesOf: (offer) => manifest.fetched[offer]?.tables ?? [],
    read: async (table) =>
      new Steps(hours, (await readZones(await snapshot.intactCountry('series', table))).get(table)),
  });
}

function holesOf({ holes, mix: { hours } }: Figures): FeedState['holes'] {
  const found = [...holes].map(([offer, marks]) => {
    const periods: Period[] = [];
    for (let hour = marks.indexOf(1); hour >= 0; hour = marks.indexOf(1, hour + 1)) {
      const [time, last] = [hours.timeAt(hour), periods.at(-1)];
      if (!isWithin(time, hours.periods)) continue;
      if (last && time - last.until < HOLES_APART_MS) last.until = time + HOUR_MS;
      else periods.push({ from: time, until: time + HOUR_MS });
    }
    return [offer, periods] as const;
  });
  return Object.fromEntries(found.filter(([, periods]) => periods.length > 0));
}

/** One notice for all the hours that share a finding. */
function noticesOf(
  zone: string,
  { mix, caveats }: Figures,
  isNews: (time: number, hour: number) => boolean,
): string[] {
  const notices = [...mix.findings.hours].flatMap(([finding, hours]) => {
    const times = [...new Set(hours)]
      .filter((hour) => isNews(mix.hours.timeAt(hour), hour))
      .map((hour) => clockText(mix.hours.timeAt(hour)));
    if (times.length === 0) return [];
    const when = times.length === 1 ? `at ${times[0]}` : `between ${times[0]} and ${times.at(-1)}`;
    return `${zone}: ${finding} (${counted(times.length, 'hour')} ${when} UTC).`;
  });
  return [...notices, ...caveats];
}

export interface Deriving {
  folder: string;
  reporter: Reporter;
  /** What was just fetched for a zone. Its findings are told, and those of hours whose figures changed. */
  fetchedFor?: (request: FeedRequest) => Period[];
}

/** Stages one country's zones, and gives what is new in their records. */
async function stageCountry(
  writer: LakeWriter,
  country: string,
  zones: readonly Due[],
  { folder, reporter, fetchedFor }: Deriving,
) {
  const { manifest } = writer.snapshot;
  const derived: (Due & { figures: Figures; rows: ZoneRows })[] = [];
  for (const due of zones) {
    const figures = await figuresOf(writer.snapshot, due);
    if (due.takesOver && !figures?.measures.carbon_intensity.some(Number.isFinite))
      throw nothingToReplaceWith(due.request);
    if (figures) derived.push({ ...due, figures, rows: new ZoneRows(due.request, figures) });
  }
  const records = new Map<FeedRequest, Partial<SourceRecord>>();
  const { change, years } = await replaceHours(
    writer,
    ['electricity', country],
    derived.map(({ request, rows, takesOver }) => ({
      zone: request.storedAs,
      from: -Infinity,
      rows(held) {
        const distrusted = takesOver ? 0 : rows.distrustOmissions(held);
        if (distrusted > 0)
          reporter.notice(
            `${request.source}: the answer seems to omit a large series, so ${counted(distrusted, 'hour')} stay as they were.`,
          );
        const all = rows.over(takesOver ? undefined : held, rows.electricity());
        records.set(request, { rows: all.length });
        return all;
      },
    })),
    folder,
  );
  const changedIn = ({ storedAs }: FeedRequest): YearChange[] =>
    years.filter(({ zone }) => zone === storedAs);
  const changes = [change];
  for (const dataset of FEED_DATASETS) {
    const replacements = derived.map(({ request, state, rows, takesOver }): Replacement => {
      // Before that hour, neither the series nor what the method makes of them has changed.
      const changed = Math.min(state.staleFrom!, changedIn(request)[0]?.first ?? Infinity);
      const from = takesOver || hasNewMethod(state) ? -Infinity : changed;
      return {
        zone: request.storedAs,
        from,
        rows: (held) => rows.over(takesOver ? undefined : held, rows[dataset](from)),
      };
    });
    changes.push((await replaceHours(writer, [dataset, country], replacements, folder)).change);
  }

  for (const { request, state, figures, rows } of derived) {
    const files = tablesOf(manifest, request).flatMap((table) => partsOf(manifest, 'series', table));
    Object.assign(records.get(request)!, {
      sha256: sha256(files.map((part) => manifest.parts.series[part]!.files.parquet.sha256).join()),
      feed: { ...state, holes: holesOf(figures) },
    });
    const revised = changedIn(request).flatMap(({ replaced }) =>
      replaced ? { from: replaced.first, until: replaced.last + 1 } : [],
    );
    const fetched = fetchedFor?.(request) ?? [];
    const isNews = (time: number, hour: number): boolean =>
      isWithin(time, revised) || (isWithin(time, fetched) && hour < rows.awaitedFrom);
    for (const notice of noticesOf(request.zone.id, figures, isNews))
      reporter.notice(`${request.source}: ${notice}`);
  }
  return { changes: changes.filter((each) => each !== undefined), years, records };
}

/** Derives the zones from the lake's series, as one version if any row changes. */
export async function deriveZones(
  writer: LakeWriter,
  zones: readonly Due[],
  deriving: Deriving,
): Promise<IngestSummary> {
  if (zones.length === 0) return nothingIngested();
  const before = writer.snapshot;
  const [changes, years]: [PartChange[], YearChange[]] = [[], []];
  const records = new Map<FeedRequest, Partial<SourceRecord>>();
  for (const country of new Set(zones.map(({ state }) => countryOfZone(state.zone)))) {
    const staged = await stageCountry(
      writer,
      country,
      zones.filter(({ state }) => countryOfZone(state.zone) === country),
      deriving,
    );
    changes.push(...staged.changes);
    years.push(...staged.years);
    for (const entry of staged.records) records.set(...entry);
  }
  const sources = (await supersede(writer, years, false)).map((old) => {
    const due = zones.find(({ request }) => isStateOf(request, old.feed));
    if (!due) return old;
    const record = { ...old, ...records.get(due.request) };
    return { ...record, feed: { ...record.feed!, derivedBy: METHOD_STAMP, staleFrom: undefined } };
  });
  const causes = zones.map(
    ({ request, state }) => originOf(request) + (hasNewMethod(state) ? ` by method ${METHOD}` : ''),
  );
  await writer.commit({ sources, changes, causes });

  const { added, revised } = hoursChanged(changes);
  const renewed = zones.filter(({ state }) => hasNewMethod(state)).map(({ state }) => state.zone);
  if (renewed.length > 0) {
    const outcome =
      changes.length > 0
        ? `${counted(revised, 'hour')} revised, as version ${writer.snapshot.manifest.version}`
        : 'no row changed';
    deriving.reporter.notice(
      `The method or its factors have changed. Derived ${listed(renewed)} again from the lake's series, by method ${METHOD}: ${outcome}.`,
    );
  }
  noticeRevisions(
    before,
    years,
    deriving.reporter,
    zones.flatMap(({ state, takesOver }) => (takesOver ? state.zone : [])),
  );
  return {
    ...nothingIngested(),
    hoursAdded: added,
    hoursRevised: revised,
    countries: [...new Set(changes.map(({ part }) => part))].sort(),
  };
}

/** Catches up with a new method, or with a command that was cut off. It makes no request. */
export async function deriveDue(storage: Storage, reporter: Reporter): Promise<IngestSummary> {
  if (dueZones(await readManifest(storage)).length === 0) return nothingIngested();
  return withScratch((folder) =>
    writeLake(storage, reporter, (writer) =>
      deriveZones(writer, dueZones(writer.snapshot.manifest), { folder, reporter }),
    ),
  );
}
