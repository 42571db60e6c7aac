import type { Result, Row } from '../../base/columns/schema.js';
import { doubtAbout, explainMarks, hasEnough } from '../../base/doubt.js';
import { monthAt, type Period } from '../../base/periods.js';
import type { RowMarks } from '../../base/text-table.js';
import { listed } from '../../base/words.js';
import type { Session } from '../../engine/session/session.js';
import type { ZoneSummary } from '../../lake/manifest.js';
import { PLACE_COLUMNS, zonesBehind } from '../../lake/provenance.js';
import {
  calendarPeriod,
  countMonths,
  type Counts,
  countsFromYears,
  hoursOf,
  overlap,
  sumOf,
} from './hour-counts.js';

/** The hours of one zone that a row's figures are of. Without a year, it pools all of them. */
interface Subject {
  row: number;
  summary: ZoneSummary;
  year?: number;
  isMonth: boolean;
  period: Period;
}

const ALL_TIME = { from: -Infinity, until: Infinity };
const WARNINGS = {
  '*': 'More than half of the hours are estimates in',
  '†': 'The hours are incomplete in',
};

/** A row's columns say what it is of. One with a time or a day is of less than a month, and is not judged. */
function subjectsOf({ columns, rows }: Result, zones: readonly ZoneSummary[], limit?: Period) {
  const place = PLACE_COLUMNS.find((column) => column in columns);
  if (!place || 'day' in columns || Object.values(columns).some((type) => type.startsWith('timestamp')))
    return [];
  const behind = new Map(
    [...new Set(rows.map((row) => row[place]))].map((cell) => [cell, zonesBehind(zones, place, cell)]),
  );
  const numberIn = (cell: Row[string] | undefined) => (typeof cell === 'number' ? cell : undefined);
  return rows.flatMap((cells, row): Subject[] => {
    const [year, month] = [numberIn(cells.year), numberIn(cells.month)];
    const period = overlap(year === undefined ? ALL_TIME : calendarPeriod(year, month), limit);
    // A blank or a name of the job's own does not say which zones the row is of.
    const own = behind.get(cells[place])!.filter(({ zone }) => zone.startsWith(String(cells[place])));
    return own.map((summary) => ({ row, summary, year, isMonth: month !== undefined, period }));
  });
}

/** "CH (2023, 2024), DE (2021)", or for months "CH (months of 2023, 2024)". */
function describeSubjects(subjects: readonly Subject[]): string {
  const years = new Map(subjects.map(({ summary }) => [summary.zone, new Set<number>()]));
  for (const { summary, year } of subjects) if (year !== undefined) years.get(summary.zone)!.add(year);
  const unit = subjects[0]!.isMonth ? 'months of ' : '';
  return listed(
    [...years].map(([zone, own]) => (own.size > 0 ? `${zone} (${unit}${[...own].sort().join(', ')})` : zone)),
  );
}

/** Finds the rows that are mostly estimated or incomplete: as marks for a table, and as warnings for any output. */
export async function markRows(
  session: Session,
  result: Result,
  zones: readonly ZoneSummary[],
  isPast: boolean,
): Promise<{ marks?: RowMarks; warnings: string[] }> {
  const subjects = subjectsOf(result, zones, session.options.period);
  const known = subjects.map((subject) => countsFromYears(subject.summary, subject.period));
  const unsettled = new Set(subjects.flatMap((subject, at) => (known[at] ? [] : subject.summary)));
  const months = await countMonths(session, [...unsettled], isPast);
  function countsFromMonths({ summary, period }: Subject): Counts {
    const own = [...months.get(summary.zone)!];
    return sumOf(
      own.flatMap(([start, counts]) => (hoursOf(overlap(monthAt(start), period)) > 0 ? counts : [])),
    );
  }
  const marks = subjects.map((subject, at) => {
    const { hours, estimated } = known[at] ?? countsFromMonths(subject);
    const isWhole = subject.year === undefined || hasEnough(hours, hoursOf(subject.period));
    return doubtAbout(hours, isWhole, estimated)?.mark ?? '';
  });
  const ofRows = result.rows.map(() => '');
  const warnings = Object.entries(WARNINGS).flatMap(([mark, warning]) => {
    const marked = subjects.filter((_, at) => marks[at]!.includes(mark));
    for (const row of new Set(marked.map((subject) => subject.row))) ofRows[row] += mark;
    return marked.length > 0 ? `${warning} ${describeSubjects(marked)}.` : [];
  });
  return {
    marks: warnings.length > 0 ? { ofRows, key: explainMarks(ofRows.join('')) } : undefined,
    warnings,
  };
}
