import { element, note, panels, section } from '../kit/dom.js';
import { brief, percent } from '../kit/format.js';
import { startPage } from '../kit/start.js';
import { numberColumn, table, textColumn } from '../kit/table.js';
import { CARBON } from '../metrics.js';
import { bars } from './bars.js';
import type { FootprintFigures, Period } from './figures.js';

const KG = 'kgCO₂eq';

const { data, main } = startPage<FootprintFigures>();
const { total, step, periods, day, warnings } = data;
const { shift_saving_kg: saving, cost_eur: cost } = total;

const card = (title: string, value: number | null, unit: string, detail: string) =>
  element(
    'article',
    { class: 'panel card' },
    element('h3', {}, title),
    element('p', { class: 'headline' }, element('b', {}, brief(value)), ' ', note(unit)),
    element('p', { class: 'note' }, detail),
  );

const figure = (title: string, unit: string, key: Exclude<keyof Period, 'period'>) =>
  numberColumn<Period>(title, unit, 2, (row) => row[key] ?? null);

const numbers = table<Period>(`each ${step}`, [
  textColumn('Period', (row) => row.period),
  figure('Energy', 'kWh', 'energy_kwh'),
  figure('Unmatched', 'kWh', 'unmatched_kwh'),
  figure('Exported', 'kWh', 'exported_kwh'),
  figure('Emissions', KG, 'emissions_kg'),
  figure(CARBON.title, CARBON.unit, 'avg_carbon_intensity'),
  figure('Carbon-free', '%', 'cfe'),
  figure('At the plain mean', KG, 'flat_emissions_kg'),
  ...(saving === undefined ? [] : [figure('Saving by shifting', KG, 'shift_saving_kg')]),
  ...(cost === undefined ? [] : [figure('Wholesale cost', 'EUR', 'cost_eur')]),
]);
numbers.show(periods);

const labels = periods.map((row) => row.period);
const times = day.map((hour) => hour.time);

main.append(
  ...warnings.map((warning) => element('p', { class: 'warning' }, warning)),
  element(
    'div',
    { class: 'cards' },
    card('Emissions', total.emissions_kg, KG, `${brief(total.flat_emissions_kg)} at the period’s plain mean`),
    card(
      'Energy',
      total.energy_kwh,
      'kWh',
      `${brief(total.unmatched_kwh)} unmatched, ${brief(total.exported_kwh)} exported`,
    ),
    card(CARBON.title, total.avg_carbon_intensity, CARBON.unit, `${percent(total.cfe)} carbon-free, by load`),
    saving !== undefined && card('Saving by shifting', saving, KG, 'Hindsight on average intensities'),
    cost !== undefined && card('Wholesale cost', cost, 'EUR', 'At day-ahead prices, and no bill'),
  ),
  section(
    'periods',
    step === 'day' ? 'Day by day' : 'Month by month',
    'Bars above the line mean that the load fell in dirtier hours than the mean.',
    panels(
      bars('Emissions', KG, labels, [
        { label: 'Hour by hour', tone: 'series-0', values: periods.map((row) => row.emissions_kg) },
        {
          label: 'At the plain mean',
          tone: 'series-1',
          type: 'line',
          values: periods.map((row) => row.flat_emissions_kg),
        },
      ]),
      bars('Energy', 'kWh', labels, [
        {
          label: 'Matched',
          tone: 'series-2',
          values: periods.map((row) => row.energy_kwh - row.unmatched_kwh),
        },
        { label: 'No grid value', tone: 'muted', values: periods.map((row) => row.unmatched_kwh) },
      ]),
    ),
    numbers.element,
  ),
  section(
    'day',
    'The mean day',
    'When the load runs, and when the grid is clean, over the matched hours.',
    panels(
      bars('Load', 'kW', times, [{ label: 'Load', tone: 'series-2', values: day.map((hour) => hour.kw) }]),
      bars(CARBON.title, CARBON.unit, times, [
        { label: 'Grid', tone: 'series-0', values: day.map((hour) => hour.intensity) },
      ]),
    ),
  ),
);
