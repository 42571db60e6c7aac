/** Remembers what runs of one buffer's bytes meant, which spares making a string of a cell that was read before. */
export class Seen<Meaning> {
  private readonly runs = new Map<number, { start: number; length: number; meaning: Meaning }>();

  get(bytes: Buffer, start: number, end: number): Meaning | undefined {
    const run = this.runs.get(hash(bytes, start, end));
    if (run?.length !== end - start) return undefined;
    for (let at = 0; at < run.length; at++) if (bytes[start + at] !== bytes[run.start + at]) return undefined;
    return run.meaning;
  }

  set(bytes: Buffer, start: number, end: number, meaning: Meaning): void {
    this.runs.set(hash(bytes, start, end), { start, length: end - start, meaning });
  }
}

function hash(bytes: Buffer, start: number, end: number): number {
  let sum = 0;
  for (let at = start; at < end; at++) sum = (Math.imul(sum, 31) + bytes[at]!) & 0x3fffffff;
  return sum;
}
