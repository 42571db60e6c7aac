import type { Timing } from './race.js';

/** A row of the printed table. */
export interface Line {
  work: string;
  ours: string;
  against: string;
  ratio: string;
  target: string;
  verdict: 'met' | 'missed' | 'not run' | 'measured';
  /** Where profiles have shown the time to go. It is printed if the target is missed. */
  cause?: string;
}

export const needsData = (work: string): Line => ({
  work,
  ours: '',
  against: 'needs GRIDLAKE_TEST_DATA',
  ratio: '',
  target: '',
  verdict: 'not run',
});

/** What the ratio of our time to another must be. */
export interface Target {
  text: string;
  judge: (ours: number, theirs: number) => { ratio: string; met: boolean };
}

export const fasterBy = (times: number): Target => ({
  text: `${times}x faster`,
  judge: (ours, theirs) => ({ ratio: `${(theirs / ours).toFixed(1)}x faster`, met: theirs / ours >= times }),
});

export const within = (times: number): Target => ({
  text: `within ${times}x`,
  judge: (ours, theirs) => ({ ratio: `${(ours / theirs).toFixed(2)}x`, met: ours / theirs <= times }),
});

export const atMostPercent = (percent: number): Target => ({
  text: `at most ${percent}%`,
  judge: (ours, theirs) => ({
    ratio: `${((100 * ours) / theirs).toFixed(1)}%`,
    met: (100 * ours) / theirs <= percent,
  }),
});

const timeOf = ({ seconds: { median, min, max }, runs }: Timing): string =>
  `${median.toFixed(2)} s (${runs === 1 ? 'one run' : `${min.toFixed(2)}–${max.toFixed(2)}`})`;

/** Judges our median against the fastest of `others`. With none, the target was not put to the test. */
export function compare(work: string, ours: Timing, others: readonly Timing[], target: Target): Line {
  const line = { work, ours: timeOf(ours), target: target.text };
  if (others.length === 0) return { ...line, against: 'left out', ratio: '', verdict: 'not run' };
  const { ratio, met } = target.judge(
    ours.seconds.median,
    Math.min(...others.map(({ seconds }) => seconds.median)),
  );
  const against = others.map((other) => `${other.name} ${timeOf(other)}`).join('; ');
  return { ...line, against, ratio, verdict: met ? 'met' : 'missed' };
}

export function markdownTable(lines: readonly Line[]): string {
  const rows = [
    ['Work', 'gridlake', 'Against', 'Ratio', 'Target', 'Verdict'],
    ...lines.map(({ work, ours, against, ratio, target, verdict }) => [
      work,
      ours,
      against,
      ratio,
      target,
      verdict,
    ]),
  ];
  const widths = rows[0]!.map((_, column) => Math.max(...rows.map((row) => row[column]!.length)));
  rows.splice(
    1,
    0,
    widths.map((width) => '-'.repeat(width)),
  );
  const table = rows.map(
    (row) => `| ${row.map((cell, column) => cell.padEnd(widths[column]!)).join(' | ')} |`,
  );
  const causes = lines.flatMap(({ work, verdict, cause }) =>
    verdict === 'missed' && cause ? `\n${work}, missed: ${cause}` : [],
  );
  return [...table, ...causes].join('\n');
}
