import type { Batch, TextColumn } from '../../base/columns/batch.js';
import { constantText, numbersOf } from '../../base/columns/reshape.js';
import { BASES, type BasisId, basisOfSource } from '../../lake/bases.js';
import { counted } from '../../base/words.js';
import { badCell, quoted, UnrelatedFile } from '../../table/refusals.js';
import { TextReader } from '../../table/texts.js';
import { HIGHEST_INTENSITY } from '../../lake/neso-limit.js';

// What the publishers' own answers mean, beyond what their columns are called.

/** For the fields of Electricity Maps' API that say what `carbonIntensity` is. */
export const answerReaders = () => ({
  factor_type: new TextReader((text, line) => {
    if (/^(direct|lifecycle|)$/i.test(text)) return text.toLowerCase();
    const fix = 'save an answer with "lifecycle" or "direct" there';
    throw badCell('emissionFactorType', text, 'which is no known kind of intensity', line, fix);
  }),
  granularity: new TextReader((text, line) => {
    if (/^(hourly|\d+_minutes|)$/i.test(text)) return text;
    const fix = 'ask the API for hourly data';
    throw new UnrelatedFile(`it holds ${quoted(text)} data, where hourly or finer is needed`, { line, fix });
  }),
  flow_traced: new TextReader((text) => text.toLowerCase()),
});

/** An answer's intensity is life-cycle, unless its row says that it is direct. */
export function moveDirectRows(rows: Batch, { codes, values }: TextColumn): void {
  const [direct, lifecycle] = [
    numbersOf(rows, 'carbon_intensity'),
    numbersOf(rows, 'carbon_intensity_lifecycle'),
  ];
  codes.forEach((code, row) => {
    if (values[code] === 'direct') [direct[row], lifecycle[row]] = [lifecycle[row]!, NaN];
  });
}

export function blankNesoFaults(rows: Batch, notices: string[]): void {
  const values = numbersOf(rows, 'carbon_intensity');
  const faults = [...values.keys()].filter((row) => values[row]! <= 0 || values[row]! > HIGHEST_INTENSITY);
  for (const row of faults) values[row] = NaN;
  if (faults.length === 0) return;
  const line = numbersOf(rows, 'line')[faults[0]!];
  notices.push(
    `${counted(faults.length, 'cell')} left blank, as NESO gives a false 0 or an impossible spike, first on line ${line}`,
  );
}

/** Rows that came out of a lake keep the basis that they name. */
export function markBasis(rows: Batch, basis: BasisId): void {
  const { source } = BASES[basis];
  const { values } = rows.columns.source as TextColumn;
  if (source !== undefined && values.every((text) => basisOfSource(text) === basisOfSource(null)))
    rows.columns.source = constantText(source, rows.length);
}
