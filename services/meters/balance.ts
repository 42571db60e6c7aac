// From the flows of a site's meters to what it took and gave, and when that is not known.
import { joinPeriods, type Period, periodWithout } from '../base/periods.js';
import { quoted } from '../table/refusals.js';
import { rangeOf } from '../table/steps.js';
import type { Role } from './picks.js';
import { hasBothSigns } from './ranks.js';
import { added, aligned, type Flow, type Readings } from './readings.js';
import { type LeftOut, nameOf, type Series } from './series.js';

const mapped = (flow: Flow, change: (kwh: number) => number): Flow => ({
  ...flow,
  kwh: flow.kwh.map(change),
});

/** A plant or an export counts in its main direction. What runs the other way, such as an inverter's standby, is none of it. */
export function oneWay(flow: Flow, series: Series, role: Role, leftOut: LeftOut[]): Flow {
  const sum = (values: Float64Array) => values.reduce((total, kwh) => total + kwh, 0);
  const sign = sum(flow.kwh) < 0 && !(role === 'export' && hasBothSigns(series)) ? -1 : 1;
  const back = flow.kwh.filter((kwh) => sign * kwh < 0);
  const [what, reason] = [quoted(nameOf(series)), 'it ran the other way'];
  leftOut.push({ what, rows: back.length, total: Math.abs(sum(back)), unit: 'kWh', reason });
  return mapped(flow, (kwh) => Math.max(0, sign * kwh));
}

/** Generation goes to the site first, and only the rest to the grid. Outside the load's readings, its use is not known. */
function netted(taken: Flow[], generation: Flow[]): Readings {
  const whole = added(taken);
  const flows = [whole, added(generation), mapped(whole, () => 1)];
  const [use, own, isRead] = aligned(flows) as [Flow, Flow, Flow];
  const column = (values: Float64Array) => values.filter((_, row) => isRead.kwh[row]! > 0);
  const covered = use.kwh.map((kwh, row) => Math.max(0, Math.min(kwh, own.kwh[row]!)));
  return {
    start: column(use.start),
    end: column(use.end),
    kwh: column(use.kwh.map((kwh, row) => Math.max(0, kwh - own.kwh[row]!))),
    exportedKwh: column(own.kwh.map((kwh, row) => Math.max(0, kwh - use.kwh[row]!))),
    selfConsumedKwh: column(covered),
  };
}

/** A negative import is export, which does not lessen what another meter took. */
export function readingsOf({ energy: taken, export: given, generation }: Record<Role, Flow[]>): Readings {
  if (generation.some(({ kwh }) => kwh.length > 0)) return netted(taken, generation);
  const part = (sign: number) => (flow: Flow) => mapped(flow, (kwh) => Math.max(0, sign * kwh));
  const signed = taken.filter(({ kwh }) => rangeOf(kwh).least < 0);
  const flows = [signed.length > 0 ? taken.map(part(1)) : taken, [...given, ...signed.map(part(-1))]];
  const [used, exported] = aligned(flows.map(added)) as [Flow, Flow];
  return { ...used, exportedKwh: exported.kwh };
}

export function periodsOf({ start, end }: Flow): Period[] {
  const periods: Period[] = [];
  for (let row = 0, last: Period | undefined; row < start.length; row++) {
    if (last && start[row]! <= last.until) last.until = Math.max(last.until, end[row]!);
    else periods.push((last = { from: start[row]!, until: end[row]! }));
  }
  return periods;
}

/**
 * The times at which fewer meters have a reading than at the best of times. So a meter that dies leaves a gap, while
 * tariffs that take turns, or a meter and its successor, leave none.
 */
export function gapsIn(meters: Period[][], span: Period): Period[] {
  const edges = meters
    .flatMap((periods) => joinPeriods(periods))
    .flatMap(({ from, until }) => [
      { time: from, change: 1 },
      { time: until, change: -1 },
    ])
    .sort((a, b) => a.time - b.time || a.change - b.change);
  let count = 0;
  const stretches = edges.map(({ time, change }, at) => ({
    from: time,
    until: edges[at + 1]?.time ?? time,
    count: (count += change),
  }));
  const silent = meters.filter((periods) => periods.length === 0).length;
  const most = stretches.reduce((highest, each) => Math.max(highest, each.count), 0) + silent;
  return periodWithout(
    span,
    stretches.filter((each) => each.count === most),
  );
}
