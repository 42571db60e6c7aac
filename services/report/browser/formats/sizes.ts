import type { Timing } from '../../timings.js';
import { chart } from '../kit/chart.js';
import { panels, section } from '../kit/dom.js';
import { brief, fixed } from '../kit/format.js';
import { numberColumn, table, textColumn } from '../kit/table.js';
import { color } from '../kit/theme.js';
import { BAR, barFrame, endLabel, heightFor } from './bars.js';
import { distinct, nameOf } from './labels.js';

export function sizes(timings: Timing[]): HTMLElement {
  const formats = distinct(timings, 'format').map((format) => ({
    name: nameOf(format),
    bytes: timings.find((timing) => timing.format === format)!.size_bytes,
  }));
  const megabytes = formats.map(({ bytes }) => bytes / 1e6);

  const bars = chart('Size on disk', 'MB');
  bars.show({
    height: heightFor(formats.length),
    option: () => ({
      ...barFrame(
        formats.map(({ name }) => name),
        (index) => ({
          title: formats[index]!.name,
          lines: [{ label: 'Bytes', value: fixed(formats[index]!.bytes) }],
        }),
      ),
      series: [
        {
          ...BAR,
          color: color('series-4'),
          data: megabytes,
          label: endLabel((index) => brief(megabytes[index]!)),
        },
      ],
    }),
  });

  const figures = table<(typeof formats)[number]>('sizes', [
    textColumn('Format', ({ name }) => name),
    numberColumn('Size', 'bytes', 0, ({ bytes }) => bytes),
  ]);
  figures.show(formats);

  const lead = 'The files that the queries open. Each holds all the zones and columns of one country.';
  return section('sizes', 'Size of each format', lead, panels(bars.element), figures.element);
}
