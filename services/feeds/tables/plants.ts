// Rows of one time and fuel are added only where they are of different plants. Revisions, scenarios and other grids
// look much the same, but one of those has all the fuels, and a plant has one.
import { GridlakeError } from '../../base/errors.js';
import { listed, shellWord } from '../../base/words.js';
import { type Asking, OPEN, refusalFor } from '../../ingest/datasets/open-points.js';
import { cellChosen, columnWord } from '../../table/chosen-columns.js';
import { countryIn } from '../../table/country-names.js';
import { quoted } from '../../table/refusals.js';
import { differsWithin, hasWords, type Labels, recurs } from '../../ingest/datasets/labels.js';
import { saysPlant } from './names.js';

interface Rows {
  /** Each row's fuel, and its time and fuel together. */
  fuels: Uint32Array;
  slots: Uint32Array;
  /** Of the header. */
  line: number;
}

const MOST_GRIDS = 200;

export const areCountries = ({ name, texts }: Labels): boolean =>
  texts.length > 1 && (/country/i.test(name) || texts.every(countryIn));

const mayBeGrids = (labels: Labels): boolean =>
  areCountries(labels) || (labels.texts.length > 1 && /zone|area|region|market|grid/i.test(labels.name));

export const sumFlags = (columns: readonly Labels[], names: readonly string[]): string =>
  columns.map(({ cell }) => `--sum ${shellWord(columnWord(names, cell))}`).join(' ');

function gridsRefusal(grids: Labels, plants: Labels[], line: number, asking: Asking): GridlakeError {
  const open = OPEN.series(asking.names, grids.cell, grids.texts.slice(0, MOST_GRIDS));
  const { reason, details } = refusalFor([open], asking, line);
  const orSum = areCountries(grids) ? '' : `, or add up all of them with ${sumFlags(plants, asking.names)}`;
  return new GridlakeError(reason, { ...details, fix: `choose one grid with --where${orSum}` });
}

/** The columns that tell apart the plants of a fuel: those of --sum, or those that leave no doubt. */
export function plantColumns(all: readonly Labels[], { fuels, slots, line }: Rows, asking: Asking): Labels[] {
  const { names, options } = asking;
  const given = [options.sum ?? []].flat().map((column) => cellChosen(names, column, '--sum', line));
  if (given.length > 0) {
    const plants = all.filter(({ cell }) => given.includes(cell));
    if (plants.length < new Set(given).size)
      throw new GridlakeError('--sum names a column of times, fuels or units', {
        line,
        fix: 'give it the column that tells the plants apart',
      });
    const countries = all.find(areCountries);
    if (countries) throw gridsRefusal(countries, plants, line, asking);
    return plants;
  }

  const telling = all.filter(({ codes }) => differsWithin(slots, codes));
  const hasFuels = fuels.some((fuel) => fuel !== fuels[0]);
  const haveOneFuel = ({ codes }: Labels): boolean => hasFuels && !differsWithin(codes, fuels);
  const named = telling.filter(({ name }) => saysPlant(name));
  const likely = options.keep ? [] : telling.filter((each) => recurs(each) && haveOneFuel(each));
  const plants =
    named.length > 0 ? named : likely.sort((a, b) => b.texts.length - a.texts.length).slice(0, 1);
  if (plants.length === 0) return [];
  const grids = all.find(areCountries) ?? telling.find(mayBeGrids);
  if (grids) throw gridsRefusal(grids, plants, line, asking);
  const isSafe = telling.every((each) => (named.includes(each) || hasWords(each) ? haveOneFuel(each) : true));
  if (named.length > 0 && isSafe) return plants;
  throw new GridlakeError(
    `it has several rows for one time and fuel, which differ in ${listed(plants.map(({ name }) => quoted(name)))}`,
    {
      line,
      fix: `if they are plants of one grid, add them up with ${sumFlags(plants, names)}. Otherwise choose the rows with --where`,
      choices: [
        {
          label: 'with the plants added up',
          options: { sum: plants.map(({ cell }) => columnWord(names, cell)) },
        },
      ],
    },
  );
}
