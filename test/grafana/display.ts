// A panel's rows as a person reads them, by Grafana's own transformations, overrides and formatting.
import { createRequire } from 'node:module';

const require = createRequire(createRequire(import.meta.url).resolve('@grafana/data'));
// The package needs a window to load, while this part of it would then want a whole page.
require('react-use');
globalThis.window = new EventTarget();
const grafana = require('@grafana/data');
const { lastValueFrom } = require('rxjs');
delete globalThis.window;
// Node has this from version 21.
globalThis.navigator ??= { languages: ['en-US'], userAgent: 'Node.js' };

grafana.standardTransformersRegistry.setInit(() =>
  Object.values(grafana.standardTransformers)
    .filter((each, index, all) => all.findIndex(({ id }) => id === each.id) === index)
    .map((transformation) => ({ id: transformation.id, name: transformation.name, transformation })),
);

// Grafana's page registers these standard options. Displays depend on no others.
const fieldConfigRegistry = new grafana.FieldConfigOptionsRegistry(() =>
  ['displayName', 'unit', 'decimals', 'noValue', 'mappings'].map((id) => ({
    id,
    path: id,
    name: id,
    process: grafana.identityOverrideProcessor,
    shouldApply: (field) => field.type !== 'time' || id === 'displayName' || id === 'unit',
  })),
);

/** As the plugin makes it: a field of nulls is left out, one of two types is refused, and their order is any. */
function frameOf(rows) {
  const fields = [...new Set(rows.flatMap(Object.keys))].reverse().flatMap((name) => {
    const values = rows.map((row) => row[name] ?? null);
    const types = new Set(
      values.flatMap((value) => (value === null ? [] : value instanceof Date ? 'time' : typeof value)),
    );
    if (types.size > 1) throw new Error(`${name} has several types`);
    return [...types].map((type) => ({
      name,
      type,
      values: values.map((value) => (value instanceof Date ? +value : value)),
    }));
  });
  return grafana.createDataFrame({ fields });
}

/** Each field's label and then its texts, row by row. An empty panel gives its message. */
async function textsOf({ type, options, transformations = [], fieldConfig }, rows) {
  if (rows.length === 0) return fieldConfig.defaults.noValue ?? 'No data';
  const [frame] = grafana.applyFieldOverrides({
    data: await lastValueFrom(grafana.transformDataFrame(transformations, [frameOf(rows)])),
    fieldConfig,
    fieldConfigRegistry,
    replaceVariables: (text) => text,
    theme: grafana.createTheme(),
    timeZone: 'utc',
  });
  const fields = frame.fields.toSorted((a, b) => (b.name === options?.xField) - (a.name === options?.xField));
  const [x] = fields;
  const axis = { barchart: 'string', timeseries: 'time', trend: 'number' }[type];
  if (axis && x.type !== axis) throw new Error(`a ${type} needs a ${axis} field first`);
  if (type === 'trend' && x.values.some((value, row) => value <= x.values[row - 1]))
    throw new Error('a trend needs its first field to ascend');
  return [
    fields.map((field) => grafana.getFieldDisplayName(field, frame)),
    ...x.values.map((_, row) =>
      fields.map((field) => grafana.formattedValueToString(field.display(field.values[row]))),
    ),
  ];
}

/** The window is there only meanwhile, or the report's charts would take this for a browser. */
export function display(panel, rows) {
  globalThis.window = {};
  return textsOf(panel, rows).finally(() => delete globalThis.window);
}
