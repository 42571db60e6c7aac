import type { Dataset } from '../../lake/datasets.js';
import { UnrelatedFile } from '../../table/refusals.js';
import type { HeaderTest } from '../../table/table.js';
import { isElectricityHeader } from './electricity-header.js';
import { isPlantsHeader } from './plants-header.js';

export const datasetOf = (names: string[]): Dataset | undefined =>
  isElectricityHeader(names) ? 'electricity' : isPlantsHeader(names) ? 'plants' : undefined;

export const isDatasetHeader: HeaderTest = (names) => datasetOf(names) !== undefined;

/** A whole header of either dataset has one of these. */
export const HEADER_WORDS = /carbon[ _]*intensity|capacity[ _]*mw|gppd/i;

export const notADataset = (): UnrelatedFile =>
  new UnrelatedFile('it has no header of Electricity Maps data or of the WRI power plant database', {
    fix:
      'give a table with the columns "Datetime (UTC)", "Zone id" and "Carbon intensity gCO₂eq/kWh (direct)", ' +
      'or with "country", "gppd_idnr", "capacity_mw" and "primary_fuel"',
  });
