import { type BasisId, describeBasis, isSameBasis } from '../lake/bases.js';
import { PLANTS_PART } from '../lake/datasets.js';
import { type Manifest, zonesOf } from '../lake/manifest.js';
import { GridlakeError, wrongCall } from '../base/errors.js';
import type { Reporter } from '../base/reporter.js';
import { counted, groupDigits, listed } from '../base/words.js';
import { groupBy } from '../base/group-by.js';
import { errorOf, type Problem } from '../table/problem.js';
import { markBasis } from './datasets/conventions.js';
import { readSpill, writeSpill } from './merge/spill.js';
import type { ReadTable } from './read-file.js';
import type { Outcome } from './read-sources.js';
import type { Listing } from './sources/source.js';

const MOST_SINGLE_NOTICES = 3;
const LAKE = 'the lake';

interface Notice {
  name: string;
  text: string;
}

/** Says a thing once, however many files it is about. */
function noticeGrouped(prefix: string, notices: readonly Notice[], reporter: Reporter): void {
  const distinct = new Map(notices.map((each) => [`${each.name} ${each.text}`, each])).values();
  const groups = groupBy(distinct, ({ text }) => text.replace(/line \d+|^[\d,]+ cells?/g, ''));
  for (const group of groups.values()) {
    const [first, ...others] = group.map(({ name, text }) => `${prefix}${name}: ${text}`);
    const names = listed(
      group.slice(1).map(({ name }) => name),
      MOST_SINGLE_NOTICES,
    );
    if (group.length > MOST_SINGLE_NOTICES)
      reporter.notice(`${first}. Likewise ${counted(others.length, 'file')}: ${names}`);
    else for (const text of [first!, ...others]) reporter.notice(text);
  }
}

export function noticeReadings(tables: readonly ReadTable[], reporter: Reporter): void {
  noticeGrouped(
    '',
    tables.flatMap(({ name, notices }) => notices.map((text) => ({ name, text }))),
    reporter,
  );
}

function nothingUsable(file: string): Problem {
  const fix = 'give a folder or zip with hourly Electricity Maps files or the WRI power plant database';
  return { reason: 'there is nothing usable in it', details: { file, fix }, unrelated: false };
}

/** Tells the user what was passed over, and returns what is refused, in the order of the command. */
export function findRefusals(
  listings: readonly Listing[],
  outcomes: ReadonlyMap<string, Outcome>,
  reporter: Reporter,
): Problem[] {
  const refused = new Set<Problem>();
  const passed = new Set<Problem>();
  for (const listing of listings) {
    const own = listing.sources.map((source) => outcomes.get(source.origin)!);
    const usable = own.some((outcome) => outcome.unchanged || outcome.tables.length > 0);
    const problems = [...listing.problems, ...own.flatMap((outcome) => outcome.problems)];
    // A file that the user named is never passed over. Its members and sheets may be.
    const isNamed = (problem: Problem): boolean =>
      !listing.isFolder && problem.details.file === (own[0]?.source.name ?? listing.name);
    const fatal = problems.filter((problem) => !problem.unrelated || isNamed(problem));
    for (const problem of problems) (fatal.includes(problem) ? refused : passed).add(problem);
    if (!usable && fatal.length === 0 && !listing.mayBeEmpty) refused.add(nothingUsable(listing.name));
  }
  const about = [...passed]
    .filter((problem) => !refused.has(problem))
    .map(({ details, reason }) => ({ name: details.file, text: reason }));
  noticeGrouped('Passed over ', about, reporter);
  return [...refused];
}

/** The first refusal, which says how many more there are. */
export function refusalError([first, ...others]: readonly Problem[], someUsable: boolean): GridlakeError {
  const { fix = 'leave it out' } = first!.details;
  const names = others.map((problem) => problem.details.file);
  const sentences = [
    fix,
    ...(others.length > 0 ? [`Also refused: ${listed(names, 5)}`] : []),
    ...(someUsable ? ['--skip-bad takes the good files and lists the others'] : []),
  ];
  // A fix of several lines ends in a command, which must stay alone on its line.
  return errorOf({
    ...first!,
    details: { ...first!.details, fix: sentences.join(fix.includes('\n') ? '\n' : '. ') },
  });
}

/** Whether the lake will hold generated rows. It never holds both kinds. */
export function checkGenerated(
  manifest: Manifest,
  tables: readonly Pick<ReadTable, 'name' | 'generated'>[],
): boolean {
  const hasRows = Object.values(manifest.parts).some((parts) => Object.keys(parts).length > 0);
  const generated = hasRows ? manifest.generated : (tables[0]?.generated ?? false);
  const odd = tables.find((table) => table.generated !== generated);
  if (!odd) return generated;
  const kind = (isGenerated: boolean): string => (isGenerated ? 'generated sample rows' : 'real rows');
  throw new GridlakeError(
    `it has ${kind(odd.generated)}, and ${hasRows ? 'the lake' : tables[0]!.name} has ${kind(generated)}. The two never mix`,
    { file: odd.name, fix: 'ingest it into another lake, with --lake' },
  );
}

/** A table that names no publisher is the user's own, unless it continues a zone of Electricity Maps, as it always could. */
export function creditPlainTables(manifest: Manifest, tables: readonly ReadTable[]): void {
  const others = [...zonesOf(manifest), ...tables.flatMap(({ isPlain, zones }) => (isPlain ? [] : zones))];
  for (const own of tables.flatMap(({ isPlain, zones }) => (isPlain ? zones : []))) {
    if (others.some(({ zone, basis }) => zone === own.zone && basis === own.basis)) continue;
    const rows = readSpill(own.spill);
    markBasis(rows, (own.basis = 'own'));
    writeSpill(own.spill, rows);
  }
}

/**
 * A zone has one basis, so that no series is continued or revised with figures made in another way. With `replace`,
 * it returns the lake's zones that the tables take over.
 */
export function checkBases(
  manifest: Manifest,
  tables: readonly { name: string; zones: readonly { zone: string; basis: BasisId }[] }[],
  replace = false,
): string[] {
  const known = new Map(zonesOf(manifest).map(({ zone, basis }) => [zone, { basis, holder: LAKE }]));
  const takenOver: string[] = [];
  for (const { name, zones } of tables) {
    for (const { zone, basis } of zones) {
      const other = known.get(zone) ?? { basis, holder: name };
      known.set(zone, replace ? { basis, holder: name } : other);
      if (isSameBasis(other.basis, basis)) continue;
      if (replace && other.holder === LAKE) {
        takenOver.push(zone);
        continue;
      }
      const suffix = basis === 'electricity-maps' ? 'EM' : basis.startsWith('own') ? 'OWN' : 'OPEN';
      throw new GridlakeError(
        `a zone has one basis. That of ${zone} in ${other.holder} is "${describeBasis({ basis: other.basis, methods: [] })}", and this is "${describeBasis({ basis, methods: [] })}"`,
        {
          file: name,
          fix: `use another lake with --lake, or store it as a zone of its own with --as ${zone}-${suffix}${other.holder === LAKE ? ', or let it take the zone over with --replace' : ''}`,
        },
      );
    }
  }
  return takenOver;
}

/** A list replaces the lake's whole, so one with under half as many plants is more likely an extract than a new release. */
export function checkPlantCount(
  manifest: Manifest,
  tables: readonly ReadTable[],
  overwrite = false,
  reporter?: Reporter,
): void {
  const held = manifest.parts.plants[PLANTS_PART]?.rows ?? 0;
  const short = tables.find(({ dataset, rows }) => dataset === 'plants' && rows < held / 2);
  if (!short) return;
  const [given, all] = [counted(short.rows, 'power plant'), groupDigits(held)];
  if (!overwrite)
    throw new GridlakeError(`its ${given} would replace all ${all} that the lake has`, {
      file: short.name,
      fix: 'give the whole list, or add --overwrite to keep only these',
    });
  // The flag may have been meant for something else.
  reporter?.notice(
    `The lake keeps ${given} in place of ${all}. To undo it: gridlake restore ${manifest.version}`,
  );
}

/** `--as` must not pour two grids into one zone. */
export function checkOneZone(tables: readonly ReadTable[]): void {
  const zones = [
    ...new Set(tables.flatMap((table) => table.zones.flatMap(({ renamedFrom }) => renamedFrom ?? []))),
  ];
  if (zones.length < 2) return;
  throw wrongCall(`--as names one zone, and the source has ${listed(zones)}`, "give it one zone's files");
}
