import type { Batch } from '../../columns/batch.js';
import { isoTime } from '../../columns/cell-text.js';
import { concat, constantText, numbersOf, splitByZone } from '../../columns/reshape.js';
import { type PartFile, readPart } from '../../lake/read-part.js';
import { writePart, type WrittenPart } from '../../lake/write-part.js';
import { GridlakeError } from '../../runtime/errors.js';
import type { Task } from '../../runtime/threads.js';
import type { Span } from '../read-file.js';
import { mergeRepeats } from './repeats.js';
import { revise } from './revise.js';
import { readSpill } from './spill.js';

/** The hours that one table gave for one zone. */
export interface Piece {
  zone: string;
  spill: string;
  name: string;
  origin: string;
}

export interface CountryInput {
  country: string;
  /** In the order of the command. */
  pieces: Piece[];
  /** The lake's copy, if it has one. */
  held?: PartFile;
  force: boolean;
  folder: string;
}

export interface CountryOutput {
  /** Absent when no row changed. */
  written?: WrittenPart;
  added: number;
  revised: number;
  /** Where the lake's earlier rows changed. */
  changed: Span[];
  /** Origins whose descriptions gave way to those of another file of the command. */
  overruled: string[];
}

function joinPieces(pieces: readonly Piece[], overruled: Set<string>): Batch {
  const batches = pieces.map(({ spill }, index) => {
    const { length, columns } = readSpill(spill);
    return { length, columns: { ...columns, piece: new Float64Array(length).fill(index) } };
  });
  const rows = concat(batches);
  const pieceOf = (row: number): Piece => pieces[numbersOf(rows, 'piece')[row]!]!;
  const lines = numbersOf(rows, 'line');
  const { length, columns } = mergeRepeats(
    rows,
    ({ row, other, difference }) => {
      const hour = `${pieceOf(row).zone} at ${isoTime(numbersOf(rows, 'datetime')[row]!)}`;
      throw new GridlakeError(
        `it disagrees with ${pieceOf(other).name}, line ${lines[other]}, on ${hour}: ${difference}`,
        {
          file: pieceOf(row).name,
          line: lines[row],
          fix: 'ingest them in separate commands, the one to keep last',
        },
      );
    },
    (row) => overruled.add(pieceOf(row).origin),
  );
  delete columns.piece;
  delete columns.line;
  return { length, columns };
}

async function heldZones(file: PartFile | undefined): Promise<Map<string, Batch[]>> {
  const zones = new Map<string, Batch[]>();
  for await (const batch of file ? readPart(file) : []) {
    for (const [zone, rows] of splitByZone(batch)) if (!zones.get(zone)?.push(rows)) zones.set(zone, [rows]);
  }
  return zones;
}

async function run({ country, pieces, held, force, folder }: CountryInput): Promise<CountryOutput> {
  const zones = await heldZones(held);
  const overruled = new Set<string>();
  const output: CountryOutput = { added: 0, revised: 0, changed: [], overruled: [] };
  for (const zone of new Set(pieces.map((piece) => piece.zone))) {
    const incoming = joinPieces(
      pieces.filter((piece) => piece.zone === zone),
      overruled,
    );
    incoming.columns.country_code = constantText(country, incoming.length);
    const { rows, added, revised, changed } = revise(zones.get(zone) ?? [], incoming);
    zones.set(zone, [rows]);
    output.added += added;
    output.revised += revised;
    if (changed) output.changed.push({ zone, ...changed });
  }
  if (force || output.added > 0 || output.changed.length > 0) {
    const batches = [...zones.keys()].sort().flatMap((zone) => zones.get(zone)!);
    output.written = await writePart('electricity', country, batches, folder);
  }
  return { ...output, overruled: [...overruled] };
}

export const mergeCountry: Task<CountryInput, CountryOutput> = {
  module: import.meta.url,
  name: 'mergeCountry',
  run,
};
