import { resolveZones } from '../lake/zone-names.js';
import { BASES, methodText } from '../lake/bases.js';
import { feedAgeOf, lateFeeds } from '../lake/feed-states.js';
import { type Manifest, zonesOf, type ZoneSummary } from '../lake/manifest.js';
import { storageOf, usedLake, zonesOption } from '../lake/open.js';
import { provenanceLines, provenanceWarnings } from '../lake/provenance.js';
import { readManifest } from '../lake/reader.js';
import { readLake } from '../lake/reading.js';
import { lastRuns } from '../lake/run-records.js';
import { sourceRecords } from '../lake/source-archive.js';
import { historyDamage } from '../lake/versions/log.js';
import { writeLake } from '../lake/writer.js';
import { HOUR_MS } from '../base/durations.js';
import { GridlakeError } from '../base/errors.js';
import { silentReporter } from '../base/reporter.js';
import { counted } from '../base/words.js';
import { groupBy } from '../base/group-by.js';
import { toggle } from '../base/options.js';
import { defineCommand, type OptionsOf } from './command.js';
import { showStatus } from './status/overview.js';
import type { LakeStatus, ZoneStatus } from './status/summary.js';
import { placesOf, withPlaces } from '../base/suggestions.js';

const OPTIONS = {
  zones: zonesOption('List only these zones, by id or name.'),
  verify: toggle('Hash every file. Otherwise only files whose size or time changed are suspected.'),
  repair: toggle('Verify, and rebuild damaged files from another format.'),
};

function zoneStatus(manifest: Manifest, summary: ZoneSummary): ZoneStatus {
  const { zone, name, basis, methods, first, last, years } = summary;
  const hours = years.reduce((sum, year) => sum + year.hours, 0);
  return {
    zone,
    name,
    publisher: BASES[basis].publisher,
    basis: methodText({ basis, methods }),
    years: years.map(({ year }) => year),
    first: new Date(first),
    last: new Date(last),
    hours,
    missingHours: (last - first) / HOUR_MS + 1 - hours,
    estimatedHours: years.reduce((sum, year) => sum + year.estimated, 0),
    ageHours: feedAgeOf(manifest, summary)?.ageHours ?? null,
  };
}

/** With `latestSources`, a long list of sources is cut to those in the manifest. */
export async function lakeStatus(
  options: OptionsOf<typeof OPTIONS>,
  latestSources = false,
): Promise<LakeStatus> {
  const { reporter = silentReporter, verify = false } = options;
  const storage = await storageOf(options);
  if ((verify || options.repair) && (await readManifest(storage)).updatedAt === null)
    throw new GridlakeError('there is no lake here to verify', {
      file: storage.locate(),
      fix: 'check --lake',
    });
  if (options.repair) {
    await writeLake(storage, reporter, async (writer) => {
      const lost = await historyDamage(writer.snapshot);
      if (lost) {
        await (await import('../lake/versions/forget.js')).startHistoryAt(writer, lost.version, true);
        reporter.notice(
          `The history was damaged at ${lost.file}, and now begins with version ${lost.version}. No current row is lost.`,
        );
      }
      const damages = await writer.snapshot.findDamage(true);
      if (damages.length === 0) return;
      await (await import('../lake/repair.js')).repair(writer, damages);
      reporter.notice(
        `Rebuilt ${counted(damages.length, 'damaged file')}: ${damages.map(({ file }) => file).join(', ')}` +
          (damages.some(({ dataset }) => dataset === 'series')
            ? '. Series have no second copy, so the next fetch brings them again'
            : ''),
      );
    });
  }
  function chosenIn(manifest: Manifest): ZoneSummary[] {
    const chosen = resolveZones(zonesOf(manifest), options.zones);
    return zonesOf(manifest).filter(({ zone }) => chosen?.includes(zone) ?? true);
  }
  return readLake(storage, async (snapshot) => ({
    location: storage.locate(),
    version: snapshot.manifest.version,
    generated: snapshot.manifest.generated,
    zones: chosenIn(snapshot.manifest).map((summary) => zoneStatus(snapshot.manifest, summary)),
    provenance: provenanceLines(snapshot.manifest, chosenIn(snapshot.manifest)),
    warnings: [
      ...lateFeeds(snapshot.manifest, chosenIn(snapshot.manifest)).map(({ message }) => message),
      ...provenanceWarnings(snapshot, chosenIn(snapshot.manifest)),
    ],
    dayAhead: [
      ...groupBy(
        Object.values(snapshot.manifest.parts.day_ahead).flatMap(({ zones }) => zones),
        ({ zone }) => zone,
      ),
    ]
      .filter(([zone]) => !options.zones || chosenIn(snapshot.manifest).some((each) => each.zone === zone))
      .map(([zone, spans]) => ({ zone, last: new Date(Math.max(...spans.map(({ last }) => last))) })),
    plants: Object.values(snapshot.manifest.parts.plants).reduce((sum, part) => sum + part.rows, 0),
    sources: (latestSources
      ? snapshot.manifest.sources
      : await sourceRecords(storage, snapshot.manifest)
    ).map(({ origin, dataset, rows, sha256, ingestedAt }) => ({
      origin,
      dataset,
      rows,
      sha256,
      ingestedAt,
    })),
    runs: await lastRuns(storage, 5),
    damaged: [
      ...(await snapshot.findDamage(verify)).map(({ file, problem }) => ({ file, problem })),
      ...(verify || options.repair ? [await historyDamage(snapshot)] : []).flatMap((lost) =>
        lost ? { file: lost.file, problem: lost.problem } : [],
      ),
    ],
  }));
}

export default defineCommand({
  name: 'status',
  about: 'Shows what the lake holds: zones, years, gaps, sources and runs.',
  examples: ['status --verify'],
  options: OPTIONS,
  printsRows: true,
  async call(options): Promise<LakeStatus> {
    const status = await lakeStatus(options);
    return { ...status, warnings: status.warnings.map((warning) => withPlaces(warning, placesOf(options))) };
  },
  async show(options, screen) {
    const status = await lakeStatus(options, true);
    const ids = status.zones.map(({ zone }) => zone);
    await showStatus(status, usedLake(options, status.version, ids), screen);
    const { damaged } = status;
    if (damaged.length > 0) {
      const list = damaged.map(({ file, problem }) => `\n  ${file}: ${problem}`).join('');
      throw new GridlakeError(`the lake has ${counted(damaged.length, 'damaged file')}:${list}`, {
        fix: 'run `gridlake status --repair` to make the lake sound again',
      });
    }
    if (options.verify || options.repair) screen.notice('Every file matches its hash in the manifest.');
  },
});
