import { decodeBlocks } from './blocks.js';
import type { Lineage, Shuffle, Source, StorageLevel } from './lineage.js';
import { type KeyRange, overlaps, splitIntoRanges } from './ranges.js';
import type { BlockInfo, Output, StageTask } from './stage.js';

export type StoredBlock<Ref> = BlockInfo & { ref: Ref };

export interface BlocksInput<Ref> {
  kind: 'blocks';
  blocks: StoredBlock<Ref>[];
  /** Of sorted blocks, only the pairs in this range. */
  range?: KeyRange;
}

interface Partition<Input, Ref> extends Pick<StageTask, 'pipes'> {
  input: Input | BlocksInput<Ref>;
}

export type PlannedTask<Input, Ref> = Partition<Input, Ref> & StageTask;

/** What a stage's blocks are for, which decides where they are kept. */
export type Purpose = 'result' | 'shuffle' | StorageLevel;

/** Runs stages somewhere. An `Input` describes a partition of a source, and a `Ref` a block that it holds. */
export interface StageRunner<Input, Ref> {
  inputsOf(source: Source): Promise<(Input | BlocksInput<Ref>)[]>;
  /** The blocks that each task wrote. */
  run(tasks: PlannedTask<Input, Ref>[], purpose: Purpose): Promise<StoredBlock<Ref>[][]>;
  /** A block of a result. */
  fetch(ref: Ref): Promise<Uint8Array>;
  release(refs: Ref[]): Promise<void>;
}

const sum = (numbers: number[]): number => numbers.reduce((a, b) => a + b, 0);

/** Cuts a lineage into stages at its shuffles and persisted RDDs, and runs each of those once. */
export class Scheduler<Input, Ref> {
  private readonly inputs = new Map<Lineage, (Input | BlocksInput<Ref>)[]>();
  private readonly persisted = new Map<Lineage, { generation: number; blocks: StoredBlock<Ref>[][] }>();

  private readonly offsets = new Map<Lineage, number[]>();

  constructor(private readonly runner: StageRunner<Input, Ref>) {}

  async partitionCount(lineage: Lineage): Promise<number> {
    if (lineage.kind === 'source') return (await this.inputsOf(lineage)).length;
    if (lineage.kind === 'pipe') return this.partitionCount(lineage.parent);
    if (lineage.kind === 'shuffle')
      return lineage.partitions ?? Math.max(1, await this.partitionCount(lineage.parent));
    const counts: number[] = [];
    for (const parent of lineage.parents) counts.push(await this.partitionCount(parent));
    return sum(counts);
  }

  async partitions(lineage: Lineage, indexes?: readonly number[]): Promise<Uint8Array[][]> {
    await this.releaseUnpersisted();
    const all = await this.plan(lineage);
    const written = await this.run(indexes?.map((index) => all[index]!) ?? all, { by: 'none' }, 'result');
    const fetched: Uint8Array[][] = [];
    for (const blocks of written)
      fetched.push(await Promise.all(blocks.map(({ ref }) => this.runner.fetch(ref))));
    await this.runner.release(written.flat().map(({ ref }) => ref));
    return fetched;
  }

  private run(
    partitions: Partition<Input, Ref>[],
    output: Output,
    purpose: Purpose,
  ): Promise<StoredBlock<Ref>[][]> {
    return this.runner.run(
      partitions.map((partition) => ({ ...partition, output })),
      purpose,
    );
  }

  /** Says how to compute each partition, after running the stages that must come before. */
  private async plan(lineage: Lineage): Promise<Partition<Input, Ref>[]> {
    if (!lineage.persisted) return this.planAfresh(lineage);
    let kept = this.persisted.get(lineage);
    if (!kept) {
      const blocks = await this.run(await this.planAfresh(lineage), { by: 'none' }, lineage.persisted);
      this.persisted.set(lineage, (kept = { generation: lineage.generation, blocks }));
    }
    return kept.blocks.map((blocks) => ({ input: { kind: 'blocks', blocks }, pipes: [] }));
  }

  private async planAfresh(lineage: Lineage): Promise<Partition<Input, Ref>[]> {
    if (lineage.kind === 'pipe') {
      const { id, label, mayWrite, sizes } = lineage;
      const offsets = sizes && (await this.offsetsOf(sizes));
      const parents = await this.plan(lineage.parent);
      return parents.map(({ input, pipes }, partition) => ({
        input,
        pipes: [...pipes, { id, label, partition, mayWrite, offset: offsets?.[partition] }],
      }));
    }
    if (lineage.kind !== 'union')
      return (await this.inputsOf(lineage)).map((input) => ({ input, pipes: [] }));
    const partitions: Partition<Input, Ref>[][] = [];
    for (const parent of lineage.parents) partitions.push(await this.plan(parent));
    return partitions.flat();
  }

  /** `sizes` has one record a partition, which is its count. */
  private async offsetsOf(sizes: Lineage): Promise<number[]> {
    if (!this.offsets.has(sizes)) {
      const offsets = [0];
      for (const size of decodeBlocks<number>((await this.partitions(sizes)).flat()))
        offsets.push(offsets.at(-1)! + size);
      this.offsets.set(sizes, offsets);
    }
    return this.offsets.get(sizes)!;
  }

  private async inputsOf(
    lineage: Lineage & { kind: 'source' | 'shuffle' },
  ): Promise<(Input | BlocksInput<Ref>)[]> {
    let inputs = this.inputs.get(lineage);
    if (!inputs) {
      inputs = await (lineage.kind === 'source'
        ? this.runner.inputsOf(lineage.source)
        : this.shuffle(lineage));
      this.inputs.set(lineage, inputs);
    }
    return inputs;
  }

  private async shuffle(lineage: Lineage & Shuffle): Promise<BlocksInput<Ref>[]> {
    const count = await this.partitionCount(lineage);
    const { by } = lineage;
    const output: Output = by === 'hash' || by === 'turn' ? { by, buckets: count } : { by };
    const blocks = (await this.run(await this.plan(lineage.parent), output, 'shuffle')).flat();
    if ('buckets' in output) {
      const buckets = Array.from({ length: count }, (): BlocksInput<Ref> => ({ kind: 'blocks', blocks: [] }));
      for (const block of blocks) buckets[block.bucket]!.blocks.push(block);
      return buckets;
    }
    return splitIntoRanges(blocks, count, lineage.by === 'descending').map((range) => ({
      kind: 'blocks',
      blocks: blocks.filter((block) => overlaps(range, ...block.keys!)),
      range,
    }));
  }

  private async releaseUnpersisted(): Promise<void> {
    for (const [lineage, { generation, blocks }] of this.persisted) {
      if (generation === lineage.generation) continue;
      this.persisted.delete(lineage);
      await this.runner.release(blocks.flat().map(({ ref }) => ref));
    }
  }
}
