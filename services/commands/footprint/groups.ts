// Adds up sites' hours into the rows that `--by` asks for.
import type { Row, Schema, Value } from '../../base/columns/schema.js';
import { DAY_MS, HOUR_MS } from '../../base/durations.js';
import { wrongCall } from '../../base/errors.js';
import { monthAt } from '../../base/periods.js';
import { clockText } from '../../base/time-zone.js';
import { groupDigits } from '../../base/words.js';
import { hourOf, type Slots } from './slots.js';
import { addTo, type Match, type Sums } from './sums.js';

export const GROUPINGS = ['site', 'zone', 'hour', 'day', 'month', 'year'] as const;
export type Grouping = (typeof GROUPINGS)[number];

const MOST_ROWS = 1_000_000;

const monthOf = ({ day }: Slots, slot: number) => monthAt(day[slot]! * DAY_MS);

/** An hour is one of the grid's, in UTC. The others are in each site's own time. */
const TIMES = {
  hour: { type: 'timestamp', idOf: hourOf, cellOf: (hour) => new Date(hour * HOUR_MS) },
  day: {
    type: 'string',
    idOf: ({ day }, slot) => day[slot]!,
    cellOf: (day) => clockText(day * DAY_MS).slice(0, 10),
  },
  month: {
    type: 'string',
    idOf: (slots, slot) => monthOf(slots, slot).from,
    cellOf: (from) => clockText(from).slice(0, 7),
  },
  year: { type: 'int', idOf: (slots, slot) => monthOf(slots, slot).year, cellOf: (year) => year },
} satisfies Record<
  string,
  { type: Schema[string]; idOf(slots: Slots, slot: number): number; cellOf(id: number): Value }
>;

const isTime = (name: Grouping): name is keyof typeof TIMES => name in TIMES;

export const isDate = (name: Grouping): boolean => isTime(name) && name !== 'hour';

export interface Group {
  cells: Row;
  sums: Sums;
  /** Under the version of `--compare-to`. */
  compared?: Sums;
}

export class Groups {
  private readonly groups = new Map<string, Group & { order: (number | string)[] }>();

  constructor(readonly by: readonly Grouping[]) {}

  get columns(): Schema {
    return Object.fromEntries(this.by.map((name) => [name, isTime(name) ? TIMES[name].type : 'string']));
  }

  /** `place` is the site's in its table. */
  add(site: { name: string; zone: string; place: number }, match: Match, compared?: Match): void {
    const { slots } = match.load;
    // The shortest first, which bounds the search of the others.
    const times = GROUPINGS.filter(isTime).flatMap((name) => (this.by.includes(name) ? TIMES[name] : []));
    const count = slots.day.length;
    for (let first = 0, next: number; first < count; first = next) {
      next = count;
      for (const { idOf } of times) {
        let end = first + 1;
        for (const id = idOf(slots, first); end < next && idOf(slots, end) === id;) end++;
        next = end;
      }
      const order = this.by.map((name) =>
        isTime(name) ? TIMES[name].idOf(slots, first) : name === 'site' ? site.place : site.zone,
      );
      const [sums, others] = [match.sums(first, next), compared?.sums(first, next)];
      const group = this.groups.get(order.join());
      if (group) {
        addTo(group.sums, sums);
        if (others) addTo(group.compared!, others);
        continue;
      }
      if (this.groups.size === MOST_ROWS)
        throw wrongCall(
          `--by ${this.by.join()} gives over ${groupDigits(MOST_ROWS)} rows`,
          'ask for a shorter period with --from and --to',
        );
      const cells = this.by.map((name, at): [string, Value] => [
        name,
        isTime(name) ? TIMES[name].cellOf(order[at] as number) : name === 'site' ? site.name : site.zone,
      ]);
      this.groups.set(order.join(), { order, cells: Object.fromEntries(cells), sums, compared: others });
    }
  }

  /** In order. A time in which nothing was metered or bought has no row, since its energy is not known to be 0. */
  list(): Group[] {
    return [...this.groups.values()]
      .filter(({ sums }) => sums.parts > 0 || !this.by.some(isTime))
      .sort(({ order }, other) => {
        const at = order.findIndex((id, each) => id !== other.order[each]);
        return order[at]! < other.order[at]! ? -1 : 1;
      });
  }
}
