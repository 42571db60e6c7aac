import type { BarSeriesOption, LineSeriesOption } from 'echarts';
import { FEWEST_RUNS, type Phase, type Timing } from '../../timings.js';
import { brief, fixed } from '../kit/format.js';
import { numberColumn, textColumn } from '../kit/table.js';
import { color, keyOf } from '../kit/theme.js';
import type { Tip } from '../kit/tooltip.js';
import { Section } from '../parts/controls.js';
import { Figure } from '../parts/figure.js';
import { BAR, barFrame, endLabel, heightFor } from './bars.js';
import { trialOf } from './labels.js';

const PHASES: Record<Phase, { label: string; tone: string }> = {
  load: { label: 'Loading', tone: 'series-0' },
  execution: { label: 'Execution', tone: 'series-1' },
  total: { label: 'Total', tone: 'series-2' },
};
const ALL_PHASES = Object.keys(PHASES) as Phase[];

const median = (timing: Timing, phase: Phase): number => timing[`${phase}_median_ms`];

const range = (timing: Timing, phase: Phase): string =>
  `${fixed(timing[`${phase}_min_ms`], 1)} to ${fixed(timing[`${phase}_max_ms`], 1)}`;

const tipOf = (timing: Timing): Tip => ({
  title: trialOf(timing),
  unit: 'ms',
  lines: ALL_PHASES.map((phase) => ({
    ...keyOf(PHASES[phase]),
    value: fixed(median(timing, phase), 1),
    detail: `(${range(timing, phase)})`,
  })),
});

const columnsOf = (phase: Phase) => [
  numberColumn(PHASES[phase].label, 'median, ms', 1, (timing: Timing) => median(timing, phase)),
  { title: 'Range', unit: 'ms', numeric: true, cell: (timing: Timing) => range(timing, phase) },
];

const barsOf = (timings: Timing[], phase: Phase): BarSeriesOption => ({
  ...BAR,
  stack: 'phases',
  color: color(PHASES[phase].tone),
  data: timings.map((timing) => median(timing, phase)),
});

/** A line from the fastest run to the slowest. The median's figure stands at its end, clear of both. */
const whiskerOf = (timing: Timing, row: number): LineSeriesOption => ({
  type: 'line',
  color: color('text'),
  lineStyle: { width: 1 },
  symbol: 'rect',
  symbolSize: [1, 9],
  silent: true,
  tooltip: { show: false },
  data: [
    [timing.total_min_ms, row],
    { value: [timing.total_max_ms, row], label: endLabel(() => brief(timing.total_median_ms)) },
  ],
});

/** The others whose range of totals overlaps this one's. */
const likeOf = (timing: Timing, timings: Timing[]): string[] =>
  timings
    .filter(
      (other) =>
        other !== timing &&
        other.total_min_ms <= timing.total_max_ms &&
        timing.total_min_ms <= other.total_max_ms,
    )
    .map(trialOf);

function noiseOf(fastest: Timing, timings: Timing[]): string {
  if (fastest.runs < FEWEST_RUNS) return 'With so few runs, any difference may be noise.';
  const alike = likeOf(fastest, timings);
  return alike.length > 0
    ? `Within the noise of the fastest: ${alike.join(', ')}.`
    : 'The lead of the fastest is beyond the noise.';
}

function summaryOf(timings: Timing[]): string {
  const byTime = timings.toSorted((a, b) => a.total_median_ms - b.total_median_ms);
  const timed = (timing: Timing): string => `${trialOf(timing)} (${brief(timing.total_median_ms)} ms)`;
  return `The fastest is ${timed(byTime[0]!)}, and the slowest is ${timed(byTime.at(-1)!)}. ${noiseOf(byTime[0]!, timings)}`;
}

/** One query on one engine, in every variant and format. */
export function Times({ id, title, timings }: { id: string; title: string; timings: Timing[] }) {
  const height = heightFor(timings.length);
  // On a phone a label takes two lines, to leave room for the bars.
  const labels = (width: number) =>
    timings.map((timing) => trialOf(timing).replace(' ', width < 420 ? '\n' : ' '));
  const frame = (width: number) => barFrame(labels(width), (index) => tipOf(timings[index]!));

  const parts: Phase[] = ['load', 'execution'];
  const trial = textColumn('Variant and format', trialOf);
  const noise = textColumn('Within the noise of', (timing: Timing) =>
    timing.runs < FEWEST_RUNS ? 'too few runs' : likeOf(timing, timings).join(', ') || 'none',
  );

  return (
    <Section id={id} title={title} lead={summaryOf(timings)}>
      <div class="panels">
        <Figure
          subject={title}
          sheet={{ columns: [trial, ...columnsOf('total'), noise], rows: timings }}
          title="Total time"
          unit="ms, median and range"
          drawing={{
            height,
            option: (width) => ({
              ...frame(width),
              series: [barsOf(timings, 'total'), ...timings.map(whiskerOf)],
            }),
          }}
        />
        <Figure
          subject={title}
          sheet={{ columns: [trial, ...parts.flatMap(columnsOf)], rows: timings }}
          title="Where the time goes"
          unit="ms, medians"
          drawing={{
            height,
            legend: parts.map((phase) => keyOf(PHASES[phase])),
            option: (width) => ({ ...frame(width), series: parts.map((phase) => barsOf(timings, phase)) }),
          }}
        />
      </div>
    </Section>
  );
}
