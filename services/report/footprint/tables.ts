// The tables of the footprint's page.
import { brief, fixed, percent } from '../browser/kit/format.js';
import type { Html } from '../page/html.js';
import { type Bar, cellBar, type Column, table, topOf } from './drawing.js';
import type { Figures, FootprintData, SiteFigures } from './figures.js';

/** Tonnes and megawatt-hours, unless it is one small meter. */
export function unitsOf({ sites, total }: FootprintData) {
  const size = sites.length === 1 && (total.emissions_kg ?? 0) < 10_000 ? 1 : 1000;
  const scaled = (value: number | null | undefined) => (typeof value === 'number' ? value / size : null);
  const decimals = (scaled(total.emissions_kg) ?? 0) < 100 ? 2 : 1;
  return {
    mass: size === 1 ? 'kg CO₂eq' : 'tonnes CO₂eq',
    energy: size === 1 ? 'kWh' : 'MWh',
    scaled,
    text: (value: number | null | undefined) => fixed(scaled(value), decimals),
    barOf: (row: Figures): Bar => ({
      label: row.label,
      value: scaled(row.emissions_kg),
      mark: scaled(row.annual_emissions_kg),
    }),
  };
}

const signed = (text: string): string =>
  /^-?[0.]+%?$/.test(text) ? text.replace('-', '') : text.replace(/^(?=\d)/, '+').replace('-', '−');

/** Of the hourly figure from the annual one, in percent. */
export const differenceOf = ({
  emissions_kg: hourly,
  annual_emissions_kg: annual,
}: Figures): number | null => (hourly !== null && annual ? 100 * (hourly / annual - 1) : null);

const named = (title: string): Column<Figures> => ({
  title,
  kind: 'text',
  cell: ({ label, intensity_basis: basis = 'hourly' }) =>
    label + (basis === 'fixed' ? ' (fixed intensity)' : ''),
});

export function emissionsTable(
  data: FootprintData,
  title: string,
  rows: readonly Figures[],
  hasBars = true,
): Html {
  const { mass, energy, text, barOf } = unitsOf(data);
  const { total, comparedVersion } = data;
  const top = topOf(rows.map(barOf));
  const columns: (Column<Figures> | false)[] = [
    named(title),
    { title: 'Energy', unit: energy, cell: (row) => text(row.energy_kwh) },
    { title: 'Intensity', unit: 'g/kWh', cell: (row) => brief(row.avg_carbon_intensity) },
    { title: 'Emissions', unit: mass, cell: (row) => text(row.emissions_kg) },
    hasBars && { title: 'Against annual means', kind: 'bar', cell: (row) => cellBar(barOf(row), top) },
    { title: 'At annual means', unit: mass, cell: (row) => text(row.annual_emissions_kg) },
    { title: 'Difference', cell: (row) => signed(percent(differenceOf(row))) },
    comparedVersion !== undefined && {
      title: `Since version ${comparedVersion}`,
      unit: mass,
      cell: (row) => signed(text(row.emissions_change_kg)),
    },
    'cost_eur' in total && {
      title: 'Wholesale cost',
      unit: 'EUR',
      cell: (row) => fixed(row.cost_eur ?? null, 2),
    },
  ];
  return table(`Emissions by ${title.toLowerCase()}`, columns, rows, total);
}

/** Only the sites that have a roof or a contract. */
export function cleanPowerTable(data: FootprintData): Html | false {
  const { energy, text } = unitsOf(data);
  const rows = data.sites.filter((site) => site.contract_kwh || site.self_consumed_kwh || site.exported_kwh);
  const amount = (
    title: string,
    name: 'self_consumed_kwh' | 'exported_kwh' | 'contract_kwh' | 'contract_matched_kwh',
  ) => name in data.total && { title, unit: energy, cell: (row: Figures) => text(row[name]) };
  const columns = [
    named('Site'),
    amount('Own generation used', 'self_consumed_kwh'),
    amount('Exported', 'exported_kwh'),
    amount('Contract', 'contract_kwh'),
    amount('Matched in its hour', 'contract_matched_kwh'),
    { title: 'Carbon-free', unit: 'grid alone', cell: (row: Figures) => percent(row.cfe) },
    'hourly_cfe' in data.total && {
      title: 'Carbon-free',
      unit: 'with contract',
      cell: (row: Figures) => percent(row.hourly_cfe ?? null),
    },
  ];
  return rows.length > 0 && table('Roofs and contracts', columns, rows);
}

export function qualityTable({ sites }: FootprintData): Html {
  const shareOf = (title: string, kwhOf: (site: SiteFigures) => number): Column<SiteFigures> => ({
    title,
    unit: 'of the energy',
    cell: (site) => {
      const share = (100 * kwhOf(site)) / (site.energy_kwh ?? 0) || 0;
      return share === 0 ? 'none' : share < 0.1 ? 'under 0.1%' : percent(share);
    },
  });
  const columns: Column<SiteFigures>[] = [
    named('Site'),
    { title: 'Zone', kind: 'text', cell: ({ zone }) => zone },
    { title: 'Period', kind: 'text', cell: ({ period }) => period },
    {
      title: 'No reading',
      unit: 'hours',
      cell: ({ missing_hours: hours }) => (hours > 0 ? brief(hours) : 'none'),
    },
    shareOf('No grid figure', (site) => site.unmatched_kwh),
    shareOf('Grid estimated', (site) => site.estimatedKwh),
    shareOf('Not hourly', (site) => site.spreadKwh),
  ];
  return table('Gaps and estimates', columns, sites);
}
