import { constantText } from '../../base/columns/reshape.js';
import { inOrder, readZones, RECENT_MS, writeCountry } from '../../lake/country.js';
import { recentOf } from '../../lake/datasets.js';
import type { HeldPart } from '../../lake/read-part.js';
import { countryChange, type YearChange } from '../../lake/versions/compare.js';
import type { PartChange } from '../../lake/versions/log.js';
import { writePart, type WrittenPart } from '../../lake/write-part.js';
import type { Task } from '../../base/threads.js';
import { joinPieces, type Piece } from './pieces.js';
import { revise } from './revise.js';

export interface CountryInput {
  country: string;
  /** In the order of the command. */
  pieces: Piece[];
  /** The lake's copy of what is to be written. */
  held: HeldPart[];
  /** The country as one part, as two, or only its recent part. */
  write: 'whole' | 'split' | 'recent';
  /** Write it even if no row changed. */
  force: boolean;
  folder: string;
  takenOver: readonly string[];
}

export interface CountryOutput {
  written: WrittenPart[];
  change?: PartChange;
  years: YearChange[];
  /** Origins whose descriptions gave way to those of another file of the command. */
  overruled: string[];
}

async function run({
  country,
  pieces,
  held,
  write,
  force,
  folder,
  takenOver,
}: CountryInput): Promise<CountryOutput> {
  const before = await readZones(held);
  const after = new Map(before);
  const overruled = new Set<string>();
  for (const zone of new Set(pieces.map((piece) => piece.zone))) {
    const incoming = joinPieces(
      pieces.filter((piece) => piece.zone === zone),
      overruled,
    );
    incoming.columns.country_code = constantText(country, incoming.length);
    after.set(zone, takenOver.includes(zone) ? incoming : revise(before.get(zone), incoming));
  }
  const output = {
    ...countryChange('electricity', country, before, after, folder),
    overruled: [...overruled],
  };
  if (!force && !output.change) return { ...output, written: [] };
  const written =
    write === 'recent'
      ? [await writePart('electricity', recentOf(country), inOrder(after), folder)]
      : await writeCountry('electricity', country, after, folder, {
          recentMs: write === 'split' ? RECENT_MS : 0,
        });
  return { ...output, written };
}

export const mergeCountry: Task<CountryInput, CountryOutput> = {
  module: import.meta.url,
  name: 'mergeCountry',
  run,
};
