import { GENERATED_SOURCE } from '../../lake/datasets.js';
import type { GridYear } from './grid.js';
import { Random } from './random.js';
import type { Zone } from './zones.js';

const HEADER =
  'Datetime (UTC),Country,Zone name,Zone id,Carbon intensity gCO₂eq/kWh (direct),' +
  'Carbon intensity gCO₂eq/kWh (Life cycle),Carbon-free energy percentage (CFE%),' +
  'Renewable energy percentage (RE%),Data source,Data estimated,Data estimation method\n';

const [MEASURED, ESTIMATED, BLANK] = [0, 1, 2];
/** What follows the four values, by the hour's quality. */
const ENDINGS = [
  `${GENERATED_SOURCE},false,\n`,
  `${GENERATED_SOURCE},true,ESTIMATED_TIME_SLICER_AVERAGE\n`,
  `,,,,${GENERATED_SOURCE},,\n`,
].map((ending) => Buffer.from(ending));

const ZERO = '0'.charCodeAt(0);
const POINT = '.'.charCodeAt(0);
const COMMA = ','.charCodeAt(0);

/** Real feeds fail in stretches: days that are filled with estimates, and a few hours left blank. */
function qualityByHour(zone: Zone, { year, direct }: GridYear): Uint8Array {
  const random = new Random(`gaps ${zone.id} ${year}`);
  const quality = new Uint8Array(direct.length).fill(MEASURED);
  const mark = (kind: number, stretches: number, longest: number) => {
    for (let stretch = 0; stretch < stretches; stretch++) {
      const start = 24 + random.below(quality.length - longest - 48);
      quality.fill(kind, start, start + 1 + random.below(longest));
    }
  };
  mark(ESTIMATED, 1 + random.below(4), 120);
  mark(BLANK, random.below(3), 6);
  return quality;
}

/** Writes a value below 1000 with two decimals and a comma. `toFixed` would take most of the sample's time. */
function putValue(bytes: Buffer, at: number, value: number): number {
  const cents = Math.round(value * 100) | 0;
  if (cents >= 10000) bytes[at++] = ZERO + ((cents / 10000) | 0);
  if (cents >= 1000) bytes[at++] = ZERO + (((cents / 1000) | 0) % 10);
  bytes[at++] = ZERO + (((cents / 100) | 0) % 10);
  bytes[at++] = POINT;
  bytes[at++] = ZERO + (((cents / 10) | 0) % 10);
  bytes[at++] = ZERO + (cents % 10);
  bytes[at++] = COMMA;
  return at;
}

/** A zone's year in the layout of Electricity Maps' 2025 release. */
export function hourlyCsv(zone: Zone, grid: GridYear): Buffer {
  const quality = qualityByHour(zone, grid);
  const afterDate = Array.from({ length: 24 }, (_, hour) =>
    Buffer.from(` ${String(hour).padStart(2, '0')}:00:00,${zone.country},${zone.name},${zone.id},`),
  );
  const longestRow =
    '2021-01-01'.length + afterDate[0]!.length + 4 * '999.99,'.length + ENDINGS[ESTIMATED]!.length;
  const bytes = Buffer.allocUnsafe(Buffer.byteLength(HEADER) + quality.length * longestRow);
  let at = bytes.write(HEADER);
  const put = (text: Buffer) => {
    bytes.set(text, at);
    at += text.length;
  };

  for (let day = 0; day < quality.length / 24; day++) {
    const date = Buffer.from(new Date(Date.UTC(grid.year, 0, day + 1)).toISOString().slice(0, 10));
    for (let hour = day * 24; hour < (day + 1) * 24; hour++) {
      put(date);
      put(afterDate[hour % 24]!);
      if (quality[hour] !== BLANK) {
        at = putValue(bytes, at, grid.direct[hour]!);
        at = putValue(bytes, at, grid.lifecycle[hour]!);
        at = putValue(bytes, at, grid.cfe[hour]!);
        at = putValue(bytes, at, grid.renewable[hour]!);
      }
      put(ENDINGS[quality[hour]!]!);
    }
  }
  return bytes.subarray(0, at);
}
