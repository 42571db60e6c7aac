import type { Timing } from '../../timings.js';
import { brief, fixed } from '../kit/format.js';
import { numberColumn, textColumn } from '../kit/table.js';
import { color } from '../kit/theme.js';
import { Section } from '../parts/controls.js';
import { Figure } from '../parts/figure.js';
import { BAR, barFrame, endLabel, heightFor } from './bars.js';
import { distinct, nameOf } from './labels.js';

const COLUMNS = [
  textColumn('Format', ({ format }: Timing) => nameOf(format)),
  numberColumn('Size', 'bytes', 0, ({ size_bytes }: Timing) => size_bytes),
];

export function Sizes({ timings }: { timings: Timing[] }) {
  const rows = distinct(timings, 'format').map((format) => timings.find((each) => each.format === format)!);
  const names = rows.map(({ format }) => nameOf(format));
  const megabytes = rows.map(({ size_bytes }) => size_bytes / 1e6);
  const option = () => ({
    ...barFrame(names, (index) => ({
      title: names[index]!,
      lines: [{ label: 'Bytes', value: fixed(rows[index]!.size_bytes) }],
    })),
    series: [
      {
        ...BAR,
        color: color('series-4'),
        data: megabytes,
        label: endLabel((index) => brief(megabytes[index]!)),
      },
    ],
  });

  const lead = 'The files that the queries open. Each holds all the zones and columns of one country.';
  return (
    <Section id="sizes" title="Size of each format" lead={lead}>
      <div class="panels">
        <Figure
          title="Size on disk"
          unit="MB"
          drawing={{ height: heightFor(rows.length), option }}
          sheet={{ columns: COLUMNS, rows }}
        />
      </div>
    </Section>
  );
}
