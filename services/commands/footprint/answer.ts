import { doubtAbout, explainMarks } from '../../base/doubt.js';
import type { Row } from '../../base/columns/schema.js';
import { counted, listed } from '../../base/words.js';
import { type Grid, intensityAt } from '../../lake/grid.js';
import { basisLines } from '../../lake/provenance.js';
import { usedGrids } from '../../lake/used.js';
import type { Answer } from '../answer.js';
import type { Table } from '../command.js';
import { figuresWith } from './columns.js';
import type { Group } from './groups.js';
import type { Footprint, Question, SiteTotal } from './match-sites.js';
import { notesOf } from './notes.js';
import { filesOf, settingOf } from './site.js';
import { ZoneGrid } from './zone-grids.js';

export const gridsIn = (grids: Question['compared']): Grid[] =>
  [...new Set(grids?.values())].flatMap((each) => (each instanceof ZoneGrid ? each.grid : []));

const figuresOf = (sites: readonly SiteTotal[], isCompared = false) =>
  figuresWith({
    generation: sites.some(({ hasGeneration }) => hasGeneration),
    contract: sites.some(({ contracts }) => contracts.length > 0),
    shift: sites.some((site) => settingOf(site, 'shift') !== undefined),
    prices: sites.some(({ source }) => source instanceof ZoneGrid && source.grid.dayAhead?.prices),
    fixed: sites.some(({ source }) => typeof source === 'number'),
    compared: isCompared,
  });

/** Says which of the hours that were used differ between the two versions. */
function comparisonLines(sites: readonly SiteTotal[], earlier: Grid[], version: number): string[] {
  const differing = new Map<string, Set<number>>();
  for (const { source, hours } of sites) {
    if (!(source instanceof ZoneGrid)) continue;
    const { zone } = source.grid;
    const then = earlier.find((grid) => grid.zone === zone);
    for (let hour = hours[0]; hour <= hours[1]; hour++)
      if (!Object.is(intensityAt(source.grid, hour), then ? intensityAt(then, hour) : NaN))
        differing.set(zone, (differing.get(zone) ?? new Set<number>()).add(hour));
  }
  const counts = [...differing].map(([zone, hours]) => `${counted(hours.size, 'hour')} of ${zone}`);
  const [basis] = earlier[0]
    ? basisLines(
        earlier[0].manifest,
        earlier.map(({ summary }) => summary),
      )
    : [];
  return [
    `Compared with lake version ${version}, the intensity differs in ${listed(counts) || 'no hour'}`,
    ...(basis ? [`In version ${version}: ${basis}`] : []),
  ];
}

export interface FootprintAnswer extends Answer {
  /** Of all rows. */
  total: Row;
  rowOf: (group: Group) => Row;
  /** For people: with the total, and marks. */
  table(): Omit<Table, 'used'>;
}

/** The first of the footprint's groups is the total, and the second has the rows. */
export function answerOf(
  { sites, groups, warnings: ofClaims }: Footprint,
  compared?: { version: number; grids: Grid[] },
): FootprintAnswer {
  const [all, asked] = [groups[0]!.list()[0]!, groups[1]!.by.length > 0 ? groups[1] : undefined];
  const { columns, rowOf } = figuresOf(sites, compared !== undefined);
  const total = rowOf({ ...all, cells: { period: 'total' } });
  const listedGroups = asked?.list() ?? [];
  const rows = asked ? listedGroups.map(rowOf) : [total];
  const grids = sites.flatMap(({ source }) => (source instanceof ZoneGrid ? source.grid : []));
  const { basis, warnings } = notesOf(sites, all.sums, ofClaims);
  const answer = { columns: { ...(asked?.columns ?? { period: 'string' as const }), ...columns }, rows };

  function table(): Omit<Table, 'used'> {
    if (!asked) return answer;
    const markOf = ({ sums }: Group) => doubtAbout(sums.matchedKwh, true, sums.estimatedKwh)?.mark;
    const ofRows = [...listedGroups, all].map(markOf);
    return {
      columns: answer.columns,
      rows: [...rows, rowOf({ ...all, cells: { [asked.by[0]!]: 'total' } })],
      marks: ofRows.some(Boolean) ? { ofRows, key: explainMarks('*') } : undefined,
    };
  }
  return {
    ...answer,
    total,
    rowOf,
    table,
    used: {
      ...usedGrids([...grids, ...(compared?.grids ?? [])]),
      inputs: sites.flatMap(filesOf),
      pinned: { compareTo: compared?.version },
    },
    basis: [...basis, ...(compared ? comparisonLines(sites, compared.grids, compared.version) : [])],
    warnings,
  };
}
