// The plugin returns one frame with its fields in any order, so each kind of panel arranges them itself.
import { PanelBuilder as BarChart } from '@grafana/grafana-foundation-sdk/barchart';
import {
  BigValueColorMode,
  BigValueGraphMode,
  ReduceDataOptionsBuilder,
  StackingConfigBuilder,
  StackingMode,
  VisibilityMode,
  VizLegendOptionsBuilder,
  VizOrientation,
} from '@grafana/grafana-foundation-sdk/common';
import { FieldColorBuilder, FieldColorModeId, MappingType } from '@grafana/grafana-foundation-sdk/dashboard';
import { PanelBuilder as Stat } from '@grafana/grafana-foundation-sdk/stat';
import { PanelBuilder as Table } from '@grafana/grafana-foundation-sdk/table';
import { PanelBuilder as TimeSeries } from '@grafana/grafana-foundation-sdk/timeseries';
import { PanelBuilder as Trend } from '@grafana/grafana-foundation-sdk/trend';
import { type Field, projectionOf } from './fields.js';
import { DATASOURCE, type Source, targetOf } from './source.js';

export type Panel = BarChart | Stat | Table | TimeSeries | Trend;

/** Half the width of the page, unless the caller changes it. */
function filled<P extends Panel>(panel: P, title: string, source: Source, fields: Field[]): P {
  panel
    .title(title)
    .datasource(DATASOURCE)
    .withTarget(targetOf(source, projectionOf(...fields)))
    // A panel's own `noValue` says why it is empty, and would be shown for each null too.
    .overrideByFieldType('number', [{ id: 'noValue', value: 'No figure' }])
    .span(12)
    .height(9);
  return panel;
}

function measuring<P extends BarChart | TimeSeries | Trend>(panel: P, { unit, decimals }: Field): P {
  panel.axisSoftMin(0).colorScheme(new FieldColorBuilder().mode(FieldColorModeId.PaletteClassic));
  // Or the unit would format a text that looks like a number, such as a year.
  panel.overrideByFieldType('string', [{ id: 'unit', value: 'string' }]);
  if (unit !== undefined) panel.unit(unit);
  if (decimals !== undefined) panel.decimals(decimals);
  return panel;
}

const DATE: Field = { name: 'date', label: 'Date', unit: 'dateTimeAsIso' };

const legend = (shown: boolean) => new VizLegendOptionsBuilder().showLegend(shown);

const settingsOf = ({ label, unit, decimals }: Field) =>
  Object.entries({ displayName: label, unit, decimals }).flatMap(([id, value]) =>
    value === undefined ? [] : { id, value },
  );

/** Gives `rows` a field for each `series`. Grafana names the first field after both. */
function pivoted<P extends BarChart | TimeSeries | Trend>(
  panel: P,
  title: string,
  source: Source,
  rows: Field,
  series: Field,
  value: Field,
): P {
  measuring(filled(panel, title, source, [rows, series, value]), value)
    .withTransformation({
      id: 'groupingToMatrix',
      options: { rowField: rows.name, columnField: series.name, valueField: value.name, emptyValue: 'null' },
    })
    .overrideByName(`${rows.name}\\${series.name}`, settingsOf(rows))
    .legend(legend(true));
  return panel;
}

/** One bar for each `category`. */
export const bars = (title: string, source: Source, category: Field, value: Field): BarChart =>
  measuring(filled(new BarChart(), title, source, [category, value]), value)
    .xField(category.name)
    .overrideByName(value.name, [{ id: 'displayName', value: value.label }])
    .orientation(VizOrientation.Horizontal)
    .legend(legend(false));

/** For each `group`, one bar of each `series`. */
export const groupedBars = (
  title: string,
  source: Source,
  group: Field,
  series: Field,
  value: Field,
): BarChart => pivoted(new BarChart(), title, source, group, series, value);

/** One line for each `series`, over the dashboard's time range. */
export const lines = (title: string, source: Source, series: Field, value: Field): TimeSeries =>
  pivoted(new TimeSeries(), title, source, DATE, series, value).showPoints(VisibilityMode.Always);

/** One line for each `series`, on an axis that fits the data. `x` is a number, and the source is sorted by it. */
export const curves = (title: string, source: Source, x: Field, series: Field, value: Field): Trend =>
  pivoted(new Trend(), title, source, x, series, value);

/** Piles the series up, the first at the bottom. */
export function stacked<P extends BarChart | Trend>(panel: P): P {
  if (panel instanceof BarChart) panel.stacking(StackingMode.Normal);
  else panel.stacking(new StackingConfigBuilder().mode(StackingMode.Normal)).lineWidth(0);
  panel.fillOpacity(100);
  return panel;
}

/** Puts the fields in this order, each with its label and unit. */
function arranged<P extends Table | TimeSeries>(panel: P, title: string, source: Source, fields: Field[]): P {
  const indexByName = Object.fromEntries(fields.map(({ name }, index) => [name, index]));
  filled(panel, title, source, fields).withTransformation({
    id: 'organize',
    options: { indexByName, excludeByName: {}, renameByName: {} },
  });
  for (const field of fields) panel.overrideByName(field.name, settingsOf(field));
  return panel;
}

/** One line for each of `values`, which share a unit, over the dashboard's time range. */
export const overTime = (title: string, source: Source, values: Field[]): TimeSeries =>
  measuring(arranged(new TimeSeries(), title, source, [DATE, ...values]), values[0]!).legend(legend(true));

export const table = (title: string, source: Source, columns: Field[]): Table =>
  arranged(new Table(), title, source, columns).minWidth(70);

/** A strip across the page, with the text and colour that `states` gives the field's value. */
export const banner = (
  source: Source,
  field: Field,
  states: Record<string, { text: string; color: string }>,
): Stat =>
  filled(new Stat(), field.label, source, [field])
    .reduceOptions(new ReduceDataOptionsBuilder().calcs(['lastNotNull']).fields(field.name))
    .mappings([{ type: MappingType.ValueToText, options: states }])
    .colorScheme(new FieldColorBuilder().mode(FieldColorModeId.Fixed).fixedColor('gray'))
    .colorMode(BigValueColorMode.Background)
    .graphMode(BigValueGraphMode.None)
    .noValue('Waiting for the first run')
    .span(24)
    .height(3);
