import { checkColumns } from '../job/check-schema.js';
import { checkOptions, wrongArgument } from './arguments.js';
import { typesOf } from './bind.js';
import { castTo, TO_DATE } from './cast.js';
import { type Frame, kept, project } from './frame.js';
import { callNode, columnNode, type KnownType, literalNode } from './nodes.js';
import type { Named } from './plan.js';

function allowsMissing(options: unknown): boolean {
  if (typeof options === 'boolean') return options;
  checkOptions('unionByName', options, ['allowMissingColumns']);
  const { allowMissingColumns = false } = options as Record<string, unknown>;
  if (typeof allowMissingColumns === 'boolean') return allowMissingColumns;
  throw wrongArgument('allowMissingColumns', 'true or false', allowMissingColumns);
}

function blank(name: string, type: KnownType): Named {
  const none = literalNode(null);
  return [name, type === undefined ? none : callNode(type === 'date' ? TO_DATE : castTo(type), none)];
}

/** One side, with the other's columns too. Beside a text a value becomes text, which each engine would do its own way. */
function matched(side: Frame, other: Frame, columns: string[]): Frame {
  const [own, others] = [typesOf(side.plan), typesOf(other.plan)];
  const needsText = (name: string): boolean =>
    others.get(name) === 'string' && (own.get(name) ?? 'string') !== 'string';
  if (columns.every((name) => own.has(name) && !needsText(name))) return side;
  return project(
    side,
    columns.map((name) => {
      if (!own.has(name)) return blank(name, others.get(name));
      return needsText(name) ? [name, callNode(castTo('string'), columnNode(name))] : kept(name);
    }),
  );
}

export function united(left: Frame, right: Frame, options: unknown): Frame {
  if (!allowsMissing(options)) {
    checkColumns(left.plan.columns, right.plan.columns);
    checkColumns(right.plan.columns, left.plan.columns);
  }
  const columns = [...new Set([...left.plan.columns, ...right.plan.columns])];
  return left.derive({
    kind: 'union',
    left: matched(left, right, columns).plan,
    right: matched(right, left, columns).plan,
    columns,
  });
}
