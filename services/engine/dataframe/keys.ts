import type { ExpressionNode } from './nodes.js';

export class SortKey<Reads extends string> {
  /** Never set: it carries the type. */
  declare readonly types?: { sortsBy: Reads };

  /** @internal */
  constructor(
    /** @internal */ readonly node: ExpressionNode,
    /** @internal */ readonly descending: boolean,
    /** @internal */ readonly nullsFirst: boolean,
  ) {}
}

/** An expression with the name of the column that it becomes. */
export class Aliased<Name extends string, Reads extends string, T> {
  /** Never set: it carries the types. */
  declare readonly types?: { aliasOf: Reads; value: T };

  /** @internal */
  constructor(
    readonly name: Name,
    /** @internal */ readonly node: ExpressionNode,
  ) {}
}
