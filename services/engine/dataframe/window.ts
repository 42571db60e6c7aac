import { GridlakeError } from '../../base/errors.js';
import { exactMethods, wholeArgument } from './arguments.js';
import { columnOf, type Input, orderingOf, type Sorting } from './inputs.js';
import type { Frame, WindowDefinition } from './nodes.js';

function frameOf(owner: string, unit: Frame['unit'], bounds: number[]): Frame {
  const [start, end] = bounds.map((bound) =>
    typeof bound === 'number' && Math.abs(bound) >= Number.MAX_SAFE_INTEGER
      ? bound * Infinity
      : wholeArgument(owner, bound),
  ) as [number, number];
  if (start <= end && start < Infinity && end > -Infinity) return { unit, start, end };
  throw new GridlakeError(`${owner}(${start}, ${end}) holds no rows`, {
    fix: `count back with negative numbers, as in ${owner}(-6, 0)`,
  });
}

/** The rows that a window function sees. With an order and no frame: from the first up to this one and its equals. */
export class WindowSpec<Reads extends string> {
  /** Never set: it carries the type. */
  declare readonly types?: { window: Reads };

  /** @internal */
  constructor(/** @internal */ readonly definition: WindowDefinition) {}

  /** Keeps to the rows with the same keys. */
  partitionBy<R extends string = never>(
    ...keys: (Input<R> | readonly Input<R>[])[]
  ): WindowSpec<Reads | NoInfer<R>> {
    const partition = (keys.flat() as Input<R>[]).map((key) => columnOf(key).node);
    return new WindowSpec({ ...this.definition, partition });
  }

  /** Orders the window's rows. */
  orderBy<const Keys extends Sorting<string>[]>(...order: Keys): WindowSpec<Reads | SortsBy<Keys[number]>> {
    return new WindowSpec({ ...this.definition, order: orderingOf('orderBy', order) });
  }

  /** By position: -1 is the row before, and 0 is this one. Both ends are included. */
  rowsBetween(start: number, end: number): WindowSpec<Reads> {
    return new WindowSpec({ ...this.definition, frame: frameOf('rowsBetween', 'ROWS', [start, end]) });
  }

  /** Likewise, by the value that the window is ordered by. */
  rangeBetween(start: number, end: number): WindowSpec<Reads> {
    return new WindowSpec({ ...this.definition, frame: frameOf('rangeBetween', 'RANGE', [start, end]) });
  }
}

type SortsBy<K> = K extends string
  ? K
  : K extends { types?: { sortsBy: infer R extends string } | { reads: infer R extends string } }
    ? R
    : never;

exactMethods(WindowSpec.prototype, ['partitionBy', 'orderBy']);

/** The `WindowSpec` of all rows, with the bounds `unboundedPreceding`, `currentRow` and `unboundedFollowing`. */
export const Window = Object.assign(new WindowSpec<never>({ partition: [], order: [] }), {
  unboundedPreceding: -Infinity,
  unboundedFollowing: Infinity,
  currentRow: 0,
});
