/** An answer that was right so recently is still given while the next is made. Two such caches in a row stay under 5 s. */
const GRACE_MS = 2000;

interface Entry {
  key: string;
  value: Promise<unknown>;
  isMade: boolean;
  /** When its key was last asked for. */
  confirmed: number;
  earlier?: Entry;
}

/** The newest answer under each name. It is made once for all who ask, and again when its key changes. */
export class AnswerCache {
  private readonly entries = new Map<string, Entry>();

  get<T>(name: string, key: string, make: () => Promise<T>): Promise<T> {
    const now = performance.now();
    let entry = this.entries.get(name);
    // One that is still being made is not given up at once, or a busy lake would never get an answer.
    if (!entry || (entry.key !== key && (entry.isMade || now - entry.confirmed > GRACE_MS)))
      entry = this.start(name, key, make, entry?.isMade ? entry : undefined);
    if (entry.key === key) entry.confirmed = now;
    const { earlier } = entry;
    return (earlier && now - earlier.confirmed < GRACE_MS ? earlier : entry).value as Promise<T>;
  }

  private start(name: string, key: string, make: () => Promise<unknown>, earlier?: Entry): Entry {
    const entry: Entry = { key, value: make(), isMade: false, confirmed: 0, earlier };
    this.entries.set(name, entry);
    entry.value.then(
      () => Object.assign(entry, { isMade: true, earlier: undefined }),
      () => this.entries.get(name) === entry && this.entries.delete(name),
    );
    return entry;
  }
}
