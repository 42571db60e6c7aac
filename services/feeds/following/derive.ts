import { isStub } from '../../lake/bases.js';
import { countryOfZone } from '../../lake/datasets.js';
import { unknownFuelsWarning } from '../../lake/feed-states.js';
import { type Manifest, type SourceRecord, zonesOf } from '../../lake/manifest.js';
import { readManifest } from '../../lake/reader.js';
import type { Snapshot } from '../../lake/snapshot.js';
import type { Storage } from '../../storage/storage.js';
import type { YearChange } from '../../lake/versions/compare.js';
import { hoursChanged, type PartChange } from '../../lake/versions/log.js';
import { type LakeWriter, writeLake } from '../../lake/writer.js';
import { METHOD, METHOD_STAMP, RECIPES } from '../method/recipes.js';
import type { Reporter } from '../../base/reporter.js';
import { withScratch } from '../../base/scratch.js';
import { counted, listed } from '../../base/words.js';
import { noticeRevisions } from '../../ingest/merge/revision-notice.js';
import { supersede } from '../../ingest/source-records.js';
import { type IngestSummary, nothingIngested } from '../../ingest/summary.js';
import { SeriesReader } from './evidence.js';
import { fills, isStateOf, recordedFeeds, switchingFeed } from './followed.js';
import { Notes } from './notes.js';
import type { FeedRequest } from './request.js';
import { type Deriving, type Due, hasNewMethod, stageCountry } from './stage-country.js';
import { originOf } from './store-answers.js';

/** The zones whose series have changed since they were derived, or whose method has. */
export const dueZones = (manifest: Manifest): Due[] =>
  recordedFeeds(manifest).filter(({ request, state, held }) =>
    held
      ? fills(request, held) && !isStub(request) && (state.staleFrom !== undefined || hasNewMethod(state))
      : state.staleFrom !== undefined,
  );

function switchNotice({ recipe, zone, storedAs }: FeedRequest, { manifest }: Snapshot): string {
  const since = `as version ${manifest.version + 1}. --as-of ${manifest.version} gives its earlier figures`;
  if (recipe === RECIPES.neso)
    return `${storedAs} now follows NESO, ${since}, which are of 0.3 GW of plants and not of Britain's grid.`;
  const as = storedAs === zone.id ? '' : ` --as ${storedAs}`;
  return `${storedAs} has switched from production to consumption, ${since}. To go back: gridlake run production:${zone.id}${as} --replace`;
}

/** Tells what the new version did beyond adding hours. The snapshot is from before it. */
function noticeChanges(
  before: Snapshot,
  zones: readonly Due[],
  years: YearChange[],
  reporter: Reporter,
): void {
  const switched = zones.filter(
    ({ request, takesOver }) => takesOver && switchingFeed(before.manifest, request),
  );
  for (const { request } of switched) reporter.notice(switchNotice(request, before));
  // That better figures replace first estimates is no surprise.
  const held = new Map(zonesOf(before.manifest).map(({ zone, years }) => [zone, years]));
  const isExpected = ({ zone, year }: YearChange): boolean =>
    switched.some(({ state }) => state.zone === zone) ||
    Boolean(held.get(zone)?.some((each) => each.year === year && 2 * each.estimated > each.hours));
  noticeRevisions(
    before,
    years.filter((year) => !isExpected(year)),
    reporter,
    zones.flatMap((due) => (due.takesOver && !switched.includes(due) ? due.state.zone : [])),
  );
}

/** Derives the zones from the lake's series, as one version if any row changes. */
export async function deriveZones(
  writer: LakeWriter,
  zones: readonly Due[],
  deriving: Deriving,
): Promise<IngestSummary> {
  if (zones.length === 0) return nothingIngested();
  const { reporter } = deriving;
  const before = writer.snapshot;
  const series = new SeriesReader(before);
  const [changes, years]: [PartChange[], YearChange[]] = [[], []];
  const records = new Map<FeedRequest, (old: SourceRecord) => SourceRecord>();
  for (const country of new Set(zones.map(({ state }) => countryOfZone(state.zone)))) {
    const own = zones.filter(({ state }) => countryOfZone(state.zone) === country);
    const staged = await stageCountry(writer, series, [country, own], deriving);
    changes.push(...staged.changes);
    years.push(...staged.years);
    for (const entry of staged.records) records.set(...entry);
  }
  const warnings: string[] = [];
  const sources = (await supersede(writer, years, false)).map((old) => {
    const due = zones.find(({ request }) => isStateOf(request, old.feed));
    // Once a zone has switched, a restore to its earlier figures holds.
    const isTakenOver = zones.some(({ state, takesOver }) => takesOver && state.zone === old.feed?.zone);
    if (!due) return isTakenOver ? { ...old, feed: { ...old.feed!, switches: undefined } } : old;
    const record = records.get(due.request)?.(old) ?? old;
    warnings.push(...unknownFuelsWarning(record.feed));
    return { ...record, feed: { ...record.feed!, derivedBy: METHOD_STAMP, staleFrom: undefined } };
  });
  const causes = zones.map(
    ({ request, state }) => originOf(request) + (hasNewMethod(state) ? ` by method ${METHOD}` : ''),
  );
  await writer.commit({ sources, changes, causes });

  for (const warning of warnings) reporter.notice(warning);
  const { added, revised } = hoursChanged(changes);
  const renewed = zones.flatMap(({ state, takesOver }) =>
    hasNewMethod(state) && !takesOver ? state.zone : [],
  );
  if (renewed.length > 0) {
    const outcome =
      changes.length > 0
        ? `${counted(revised, 'hour')} revised, as version ${writer.snapshot.manifest.version}`
        : 'no row changed';
    reporter.notice(
      `The method or its factors have changed. Derived ${listed(renewed)} again from the lake's series, by method ${METHOD}: ${outcome}.`,
    );
  }
  noticeChanges(before, zones, years, reporter);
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
  const notes = new Notes();
  const summary = await withScratch((folder) =>
    writeLake(storage, reporter, (writer) =>
      deriveZones(writer, dueZones(writer.snapshot.manifest), { folder, reporter, notes }),
    ),
  );
  notes.tell(reporter, storage.locate());
  return summary;
}
