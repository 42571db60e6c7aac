import { type Lineage, parentsOf } from './lineage.js';

/** The stages of a lineage in the order that they run, each with the stages that it waits for. */
export function explainLineage(root: Lineage): string {
  const stages: string[] = [];
  const numbers = new Map<string, number>();

  function stage(end: string, chain: () => string): number {
    if (!numbers.has(end)) {
      const text = chain();
      numbers.set(end, stages.push(`Stage ${stages.length + 1}: ${text}`));
    }
    return numbers.get(end)!;
  }

  function afresh(lineage: Lineage): string {
    const parents = parentsOf(lineage);
    if (lineage.kind === 'source') {
      return lineage.source.kind === 'dataset'
        ? `${lineage.label}(${lineage.source.columns.join(', ')})`
        : lineage.label;
    }
    if (lineage.kind === 'union') return `union(${parents.map(describe).join(', ')})`;
    if (lineage.kind === 'pipe') return `${describe(lineage.parent)} -> ${lineage.label}`;
    const by = lineage.by === 'hash' || lineage.by === 'turn' ? lineage.by : 'range';
    return `[stage ${stage(`shuffle ${lineage.id}`, () => `${describe(lineage.parent)} -> shuffle by ${by}`)}]`;
  }

  function describe(lineage: Lineage): string {
    if (!lineage.persisted) return afresh(lineage);
    return `[stage ${stage(`persist ${lineage.id}`, () => `${afresh(lineage)} -> persist (${lineage.persisted})`)}]`;
  }

  const last = describe(root);
  return [...stages, `Stage ${stages.length + 1}: ${last} -> collect`].join('\n');
}
