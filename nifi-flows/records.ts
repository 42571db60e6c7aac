import type { Component } from './components.js';

/** The portal's columns in their order: the lake's name, the Avro type, and a pattern for the heading. */
const COLUMNS = [
  // Text, because NiFi would parse a timestamp in its own time zone.
  ['datetime', 'string', 'Datetime \\(UTC\\)'],
  ['country', 'string', 'Country'],
  ['zone_name', 'string', 'Zone name'],
  ['zone', 'string', 'Zone id'],
  ['carbon_intensity', 'double', 'Carbon intensity gCO.eq/kWh \\(direct\\)'],
  ['carbon_intensity_lifecycle', 'double', 'Carbon intensity gCO.eq/kWh \\(Life cycle\\)'],
  ['cfe', 'double', 'Carbon-free energy percentage \\(CFE%\\)'],
  ['renewable', 'double', 'Renewable energy percentage \\(RE%\\)'],
  ['source', 'string', 'Data source'],
  ['estimated', 'boolean', 'Data estimated'],
  ['estimation_method', 'string', 'Data estimation method'],
] as const;

const HEADINGS = COLUMNS.map(([, , heading]) => heading).join();
const CELL = '(?:(?:"[^"\\n]*")+|[^",\\r\\n]*)';
const END = '(?![\\s\\S])';

/**
 * Finds another header, a header alone, or a row with a cell too many or too few. NiFi's reader goes by
 * position and fills a short row with nulls, so it would take all three.
 */
export const BROKEN_FILE = [
  `^(?!\\uFEFF?${HEADINGS}\\r?\\n.)`,
  `\\n(?!${END}|${CELL}(?:,${CELL}){${COLUMNS.length - 1}}\\r?(?:\\n|${END}))`,
].join('|');

const nar = 'record-serialization-services';

export const csvReader: Component = {
  name: 'CSV reader',
  type: 'csv.CSVReader',
  nar,
  properties: {
    'schema-access-strategy': 'schema-text-property',
    'schema-text': JSON.stringify({
      type: 'record',
      name: 'electricity',
      fields: COLUMNS.map(([name, type]) => ({ name, type: ['null', type], default: null })),
    }),
    'CSV Format': 'rfc-4180',
    'Skip Header Line': 'true',
    'ignore-csv-header': 'true',
    'Trim double quote': 'false',
  },
};

export const WRITERS: Record<string, Component> = {
  csv: { name: 'CSV writer', type: 'csv.CSVRecordSetWriter', nar, properties: { 'CSV Format': 'rfc-4180' } },
  avro: {
    name: 'Avro writer',
    type: 'avro.AvroRecordSetWriter',
    nar,
    properties: { 'compression-format': 'DEFLATE' },
  },
  parquet: {
    name: 'Parquet writer',
    type: 'parquet.ParquetRecordSetWriter',
    nar: 'parquet',
    properties: { 'compression-type': 'SNAPPY' },
  },
};
