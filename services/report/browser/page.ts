import { createContext } from 'preact';
import { useContext, useEffect, useState } from 'preact/hooks';
import type { Address } from './address.js';
import type { Figures } from './figures.js';
import type { Selected } from './selection.js';
import type { Source } from './source/source.js';

/** What every view draws from. */
export interface Page {
  figures: Figures;
  source: Source;
  address: Address;
  selection: Selected[];
}

export const PageContext = createContext<Page | undefined>(undefined);

export const usePage = (): Page => useContext(PageContext)!;

export interface Answer<Value> {
  /** While `isWaiting`, that of the question before, so that the page does not jump. */
  value?: Value;
  failure?: string;
  isWaiting: boolean;
}

/** Asks again when a key changes, or the lake does. */
export function useAnswer<Value>(ask: (stop: AbortSignal) => Promise<Value>, keys: unknown[]): Answer<Value> {
  const { source } = usePage();
  const question = JSON.stringify(keys);
  const [last, setLast] = useState<Omit<Answer<Value>, 'isWaiting'> & { question?: string }>({});
  useEffect(() => {
    const stop = new AbortController();
    void ask(stop.signal)
      .then(
        (value) => ({ value }),
        (error: Error) => ({ failure: error.message }),
      )
      .then((outcome) => stop.signal.aborted || setLast({ ...outcome, question }));
    return () => stop.abort();
  }, [source, question]);
  return { ...last, isWaiting: last.question !== question };
}
