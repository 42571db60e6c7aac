import { encodeKey } from './keys.js';

type Level = Map<unknown, Level | number>;

function sameElements(a: readonly unknown[], b: readonly unknown[]): boolean {
  if (a.length !== b.length) return false;
  for (let index = 0; index < a.length; index++) if (a[index] !== b[index]) return false;
  return true;
}

/** Numbers the distinct keys from 0, comparing by value. A tuple is looked up element by element, never as text. */
export class KeyIndex<K> {
  readonly keys: K[] = [];
  private readonly singles: Level = new Map();
  private readonly tuplesByLength: Level[] = [];
  private readonly tokens = new Map<string, object>();
  private lastTuple: readonly unknown[] | undefined;
  private lastIndex = 0;

  /** A new key gets the next number. */
  indexOf(key: K): number {
    if (!Array.isArray(key)) return this.indexIn(this.singles, key, key);
    // Sorted data repeats the key before.
    if (this.lastTuple && sameElements(key, this.lastTuple)) return this.lastIndex;
    let level: Level = (this.tuplesByLength[key.length] ??= new Map() as Level);
    for (let position = 0; position < key.length - 1; position++) {
      const element = this.identity(key[position]);
      let next = level.get(element) as Level | undefined;
      if (!next) level.set(element, (next = new Map()));
      level = next;
    }
    this.lastTuple = key;
    return (this.lastIndex = this.indexIn(level, key[key.length - 1], key));
  }

  private indexIn(level: Level, element: unknown, key: K): number {
    const identity = this.identity(element);
    let index = level.get(identity) as number | undefined;
    if (index === undefined) level.set(identity, (index = this.keys.push(key) - 1));
    return index;
  }

  /** Something that a Map compares the way we compare the value. */
  private identity(value: unknown): unknown {
    if (typeof value !== 'object' || value === null) return value;
    const text = encodeKey(value);
    let token = this.tokens.get(text);
    if (!token) this.tokens.set(text, (token = {}));
    return token;
  }
}

/** A Map in which `get(['IT', 2024])` finds the entry of an equal tuple. */
class MapByValue<K, V> extends Map<K, V> {
  readonly #index = new KeyIndex<K>();

  #stored(key: K): K {
    return this.#index.keys[this.#index.indexOf(key)]!;
  }

  override get(key: K): V | undefined {
    return super.get(this.#stored(key));
  }

  override has(key: K): boolean {
    return super.has(this.#stored(key));
  }

  override set(key: K, value: V): this {
    return super.set(this.#stored(key), value);
  }

  override delete(key: K): boolean {
    return super.delete(this.#stored(key));
  }
}

export function mapByValue<K, V>(pairs: Iterable<readonly [K, V]>): Map<K, V> {
  const map = new MapByValue<K, V>();
  for (const [key, value] of pairs) map.set(key, value);
  return map;
}
