// Only a series whose fuel is known counts as generation. Any other must be shown harmless, or is asked about.
import { GridlakeError } from '../../base/errors.js';
import { groupDigits, listed, shellWord } from '../../base/words.js';
import type { FileOptions } from '../../ingest/file-options.js';
import { type Fuel, FUELS } from '../../lake/datasets.js';
import { quoted } from '../../table/refusals.js';
import { isFuel, type Role, roleOfName, SEEMS_NO_GENERATION, withoutUnit } from './names.js';
import { isSumOf, meanSize, varies } from './sums.js';
import type { Series } from './units.js';

/** Series of no known fuel are left out unasked while they are below this share of generation together. */
const SMALL_SHARE = 0.01;

type Judged = Series & { role: Role | undefined; size: number };

/** Whether it adds up the other series of its fuel, all the other fuels, or all else that is not a total itself. */
function isTotal(one: Judged, all: readonly Judged[]): boolean {
  const others = all.filter((each) => each !== one && each.size > 0);
  const fuels = others.filter(({ role }) => isFuel(role));
  const ofFuel = (fuel: Fuel): Judged[] => fuels.filter(({ role }) => role === fuel);
  const groups = isFuel(one.role)
    ? [ofFuel(one.role), ...(one.given ? [fuels] : [])]
    : [...FUELS.map(ofFuel), fuels, others.filter(({ role }) => role !== 'none'), others];
  // Steady columns add up by chance.
  return (
    (varies(one) || !isFuel(one.role)) && groups.some((parts) => parts.length > 1 && isSumOf(one, parts))
  );
}

/** "Wind" beside "Wind offshore" may have it in it, and so may "Solar" beside any other solar. */
const mayInclude = (one: Judged, all: readonly Judged[]): boolean =>
  one.given === undefined &&
  withoutUnit(one.name) === one.role &&
  all.some(
    (other) =>
      other !== one &&
      other.role === one.role &&
      other.size > 0 &&
      (one.role === 'solar' || other.name.toLowerCase().includes(one.role!)) &&
      other.values.every((value, step) => !(value > one.values[step]!)),
  );

/** Two series of a fuel that rise and fall as one are the same plants under two names, unless the user counts both. */
function refuseCopies(fuels: readonly Judged[], line: number, { fuel = [] }: FileOptions): void {
  for (const copy of fuels.filter((each) => !each.given && varies(each)).reverse()) {
    const same = fuels.find(
      (each) => each.name !== copy.name && each.role === copy.role && isSumOf(copy, [each]),
    );
    if (!same) continue;
    const both = [same, copy].map(({ name, role }) => `--fuel ${shellWord(`${name}=${role}`)}`).join(' ');
    throw new GridlakeError(
      `${quoted(copy.name)} has the same figures as ${quoted(same.name)}, and may count them twice`,
      {
        line,
        fix: `leave one out with --fuel COLUMN=none, or count both with ${both}`,
        choices: [{ label: 'counted once', options: { fuel: [fuel, `${copy.name}=none`].flat() } }],
      },
    );
  }
}

function question(asked: readonly Judged[], line: number, { fuel = [] }: FileOptions): GridlakeError {
  const answers = asked.map(({ name }) => `${name}=${SEEMS_NO_GENERATION.test(name) ? 'none' : 'FUEL'}`);
  const sizes = asked.map(
    ({ name, size, unit }) =>
      `${quoted(name)} (mean ${groupDigits(Number(size.toPrecision(3)))}${unit?.scale ? ' MW' : ''})`,
  );
  const isSettled = answers.every((answer) => answer.endsWith('=none'));
  const flags = isSettled
    ? '--fuel COLUMN=FUEL'
    : answers.map((answer) => `--fuel ${shellWord(answer)}`).join(' ');
  return new GridlakeError(
    `it is not clear whether these are generation, or of which fuel: ${listed(sizes, 60)}`,
    {
      line,
      fix:
        `name the fuel of each, with ${flags}. FUEL is one of ${FUELS.join(', ')}, ` +
        'or none for a total, load, trade, storage and whatever else is not generation',
      choices: isSettled ? [{ label: 'without them', options: { fuel: [fuel, answers].flat() } }] : undefined,
    },
  );
}

/** The series that are generation, each with its fuel. Those with a unit come in megawatts. */
export function chooseFuels(
  series: readonly Series[],
  line: number,
  options: FileOptions,
  notices: string[],
): (Series & { role: Fuel })[] {
  const hasWatts = series.some(
    ({ name, unit, given }) => isFuel(given ?? roleOfName(name)) && (!unit || unit.scale),
  );
  const all = series.map((each): Judged => {
    const isShare = hasWatts && each.unit !== undefined && !each.unit.scale && !each.isIncomparable;
    return {
      ...each,
      role: isShare ? 'none' : (each.given ?? roleOfName(each.name)),
      size: meanSize(each.values),
    };
  });
  const leaveOut = (some: readonly Judged[], why: string): void => {
    for (const each of some) each.role = 'none';
    if (some.length > 0) notices.push(`left out ${listed(some.map(({ name }) => quoted(name)))}, ${why}`);
  };
  leaveOut(
    all.filter(({ role, given }) => role === 'none' && !given),
    'as storage, load and shares are no generation',
  );
  leaveOut(
    all.filter(({ role, size, values }) => !role && size > 0 && !values.some((value) => value > 0)),
    'which is never above 0',
  );
  // The smallest first, so that a subtotal is gone when the total is tested.
  for (const one of all.filter(({ role }) => role !== 'none').sort((a, b) => a.size - b.size)) {
    if (!isTotal(one, all)) continue;
    if (one.given)
      throw new GridlakeError(`${quoted(one.name)} is the sum of other columns, and would count them twice`, {
        line,
        fix: 'give it none with --fuel',
      });
    leaveOut([one], 'which is the sum of others');
    all.splice(all.indexOf(one), 1);
  }

  const fuels = all.filter((each): each is Judged & { role: Fuel } => isFuel(each.role));
  refuseCopies(fuels, line, options);
  const unknown = all.filter(({ role }) => role === undefined);
  let room = SMALL_SHARE * fuels.reduce((sum, { size }) => sum + size, 0);
  const small = unknown
    .filter(({ isIncomparable, size }) => !isIncomparable || size === 0)
    .sort((a, b) => a.size - b.size)
    .filter(({ size }) => (room -= size) >= 0);
  const asked = all.filter((each) =>
    each.role ? isFuel(each.role) && mayInclude(each, all) : !small.includes(each),
  );
  if (asked.length > 0) throw question(asked, line, options);
  const unclear = fuels.filter(({ isIncomparable, size }) => isIncomparable && size > 0);
  if (unclear.length > 0)
    throw new GridlakeError(
      `it is not clear what unit these have: ${listed(unclear.map(({ name }) => quoted(name)))}`,
      {
        line,
        fix: 'give each fuel a unit such as MW or GWh, as in "Gas (MW)" or in a column of units',
      },
    );
  if (fuels.length === 0)
    throw new GridlakeError('none of its columns is generation', {
      line,
      fix: 'name one with --fuel COLUMN=FUEL',
    });
  if (fuels.every(({ role }) => role === 'wind' || role === 'solar'))
    throw new GridlakeError('it has only wind or sun, and no grid runs on those alone', {
      line,
      fix: 'give a table of all the fuels',
    });
  leaveOut(
    small.filter(({ size }) => size > 0),
    'of no known fuel and under 1% of generation: --fuel can name them',
  );
  return fuels;
}
