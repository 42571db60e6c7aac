import { HOUR_MS } from '../base/durations.js';
import { GridlakeError } from '../base/errors.js';
import { choicesOf } from '../base/offers.js';
import { clockText, type TimeZone } from '../base/time-zone.js';

/** The hours ahead of UTC that each may mean. Many are in use in several places, so only --tz tells which. */
// prettier-ignore
const HOURS: Record<string, number[]> = {
  hst: [-10], akst: [-9], akdt: [-8], pst: [-8, 8], pdt: [-7], mst: [-7], mdt: [-6], cst: [-6, -5, 8], cdt: [-5, -4],
  est: [-5], edt: [-4], ast: [-4, 3], adt: [-3], nst: [-3.5], ndt: [-2.5], brt: [-3],
  pt: [-8, -7], mt: [-7, -6], ct: [-6, -5], et: [-5, -4],
  wet: [0], west: [1], bst: [1, 6], cet: [1], cest: [2], mez: [1], mesz: [2], eet: [2], eest: [3], msk: [3],
  'wet/west': [0, 1], 'gmt/bst': [0, 1], 'cet/cest': [1, 2], 'mez/mesz': [1, 2], 'eet/eest': [2, 3],
  wat: [1], sast: [2], cat: [2], eat: [3], pkt: [5], ist: [5.5, 1, 2], ict: [7], wib: [7], sgt: [8], hkt: [8], jst: [9], kst: [9],
  awst: [8], acst: [9.5], acdt: [10.5], aest: [10], aedt: [11], nzst: [12], nzdt: [13],
};

/** A row holds its place in this list, and 0 for none. */
export const ABBREVIATIONS = ['', ...Object.keys(HOURS)];

const offsetText = (hours: number): string =>
  `${hours < 0 ? '-' : '+'}${clockText(Math.abs(hours) * HOUR_MS).slice(11)}`;

/** Makes an instant of each time that its abbreviation settles, and refuses one that contradicts the time zone. */
export function settleAbbreviations<
  Times extends { times: Float64Array; zoned: Uint8Array; abbreviations?: Uint8Array },
>(stamps: Times, zoneOf: (row: number) => TimeZone, lines: Float64Array): Times {
  if (!stamps.abbreviations) return stamps;
  const [times, zoned] = [stamps.times.slice(), stamps.zoned.slice()];
  stamps.abbreviations.forEach((code, row) => {
    const [name, time] = [ABBREVIATIONS[code]!, times[row]!];
    if (!name || Number.isNaN(time)) return;
    const hours = HOURS[name]!;
    const zone = zoneOf(row);
    // At a clock change itself, either clock's name is right.
    const instants = zone.instantsOf(time, true);
    const meant = instants.filter((instant) => hours.includes((time - instant) / HOUR_MS));
    if (meant.length === 0 && instants.length > 0)
      throw new GridlakeError(
        `the time ${clockText(time)} is marked ${name.toUpperCase()}, but ${zone.name} was then at ${zone.offsetText(instants[0]!)}`,
        {
          line: lines[row],
          fix: `give --tz the time zone that the file is written in, or ${hours.map(offsetText).join(' or ')} if its clock never changes. If it does follow summer time, remove the letters`,
          choices:
            hours.length > 1
              ? undefined
              : choicesOf('tz', { [offsetText(hours[0]!)]: `${name.toUpperCase()} all year` }),
        },
      );
    if (meant.length === 1) [times[row], zoned[row]] = [meant[0]!, 1];
  });
  return { ...stamps, times, zoned };
}
