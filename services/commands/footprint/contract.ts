import { type Choice, GridlakeError } from '../../base/errors.js';
import { flagOf } from '../../base/options.js';
import { type Meter, readMeter } from '../../meters/read-meter.js';
import { READING_OPTIONS, SHAPE_OPTIONS } from '../../table/options.js';
import { timeZoneIn } from './clock.js';
import { picked, type SiteOptions } from './options.js';
import type { SiteRow } from './site.js';
import { hourOf, type Slots, sumOf } from './slots.js';

/** The flag that settles for a contract what another settles for a meter. */
const OWN_FLAGS: Record<string, keyof SiteOptions> = {
  energyColumn: 'contractColumn',
  tz: 'contractTz',
  unit: 'contractUnit',
  meter: 'contractMeter',
  stamp: 'contractStamp',
};

const SHARED_FLAGS = { ...READING_OPTIONS, keep: SHAPE_OPTIONS.keep };

/** A site's options, as those of its contract's file. */
export function asContract(options: SiteOptions): SiteOptions {
  const own = Object.fromEntries(
    Object.entries(OWN_FLAGS).map(([name, flag]) => [name, options[flag]]),
  ) as SiteOptions;
  return {
    ...picked(SHARED_FLAGS, options),
    ...own,
    tz: own.tz ?? options.tz,
    contractShare: options.contractShare,
  };
}

/** The reader's refusal, in the flags of a contract. */
function reworded({ reason, details }: GridlakeError): GridlakeError {
  const choices = details.choices?.flatMap(({ label, options }): Choice | [] => {
    const own = Object.entries(options).map(([name, value]) => [OWN_FLAGS[name] ?? name, value] as const);
    const isOurs = own.every(([name]) => name.startsWith('contract') || name in SHARED_FLAGS);
    return isOurs ? { label, options: Object.fromEntries(own) } : [];
  });
  const fix = Object.entries(OWN_FLAGS).reduce(
    (text, [name, own]) => text.replaceAll(flagOf(name), flagOf(own)),
    details.fix ?? '',
  );
  return new GridlakeError(reason, { ...details, fix, choices });
}

/** A contract's file is read as a meter's, but what it holds is an output. */
export async function readContract(zone: string, { files, options }: SiteRow): Promise<Meter> {
  try {
    const output = await readMeter(files, await timeZoneIn(zone, options.tz), { ...options, isOutput: true });
    if (output.spreadKwh <= 0.05 * sumOf(output.readings.kwh)) return output;
    throw new GridlakeError('its readings are longer than an hour, so they cannot be matched hour by hour', {
      file: files[0],
      fix: 'ask the supplier for the output of each hour',
    });
  } catch (error) {
    throw error instanceof GridlakeError ? reworded(error) : error;
  }
}

/** The lesser of the output and the load in each UTC hour, shared among that hour's slots by their load. */
export function matchedByHour(slots: Slots, load: Float64Array, output: Float64Array): Float64Array {
  const matched = new Float64Array(load.length);
  for (let first = 0, next = 0; first < load.length; first = next) {
    while (next < load.length && hourOf(slots, next) === hourOf(slots, first)) next++;
    const [used, bought] = [sumOf(load.subarray(first, next)), sumOf(output.subarray(first, next))];
    for (let slot = first; slot < next && used > 0; slot++)
      matched[slot] = Math.min(used, bought) * (load[slot]! / used);
  }
  return matched;
}
