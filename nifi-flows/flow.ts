import { flowDefinition, type Processor } from './components.js';
import { convert, putOnHdfs, readLine, setAttributes, setText, splitLines, standard } from './processors.js';
import { BROKEN_FILE, CSV_HEADER, rowWriter, WRITERS } from './records.js';

const PARAMETERS = [
  { name: 'countries', value: 'IT\nSE', description: 'Zone ids, one a line' },
  { name: 'years', value: '2021\n2022\n2023\n2024', description: 'One a line' },
  {
    name: 'url',
    value: 'https://data.electricitymaps.com/2025-04-03/${zone.id}_${zone.year}_hourly.csv',
    description: 'The address of one hourly file',
  },
  { name: 'hadoop.config', value: '/opt/gridlake/core-site.xml', description: 'A file that names the HDFS' },
  { name: 'landing.folder', value: '/landing', description: 'Gets the folders csv, avro and parquet' },
  { name: 'failed.folder', value: '/landing/failed', description: 'Keeps whatever failed' },
];

// A step names the steps after it, so the flow reads from the bottom up.

const keep: Processor = { name: 'Keep the failure', at: [4, 7], ...putOnHdfs('#{failed.folder}', 'itself') };
const failed: Processor = {
  name: 'Name the failure',
  at: [4, 6],
  ...setAttributes({ filename: '${now():toNumber()}_${zone.id}_${zone.year}_${uuid}' }, keep),
};

const land: Processor = {
  name: 'Land on HDFS',
  at: [1, 13],
  ...putOnHdfs('#{landing.folder}/${output.format}', failed),
};

const outputs = Object.entries(WRITERS).map(([format, writer], column): Processor => {
  const write: Processor = { name: `Write ${format}`, at: [column, 12], ...convert(writer, land, failed) };
  return {
    name: `Name the ${format} file`,
    at: [column, 11],
    ...setAttributes({ 'output.format': format, filename: `\${zone.id}.${format}` }, write),
  };
});

// Defragment waits for every line of the list of years. If one never comes, the others go to `failure`.
const merge: Processor = {
  name: "Merge a country's years",
  at: [1, 10],
  ...standard('MergeContent'),
  properties: {
    'Merge Strategy': 'Defragment',
    'Delimiter Strategy': 'Text',
    'Header File': CSV_HEADER,
    'Maximum number of Bins': '1000',
    'Max Bin Age': '30 mins',
  },
  routes: { merged: outputs, original: [], failure: [failed] },
};

const dropHeader: Processor = { name: 'Drop the header', at: [1, 9], ...convert(rowWriter, merge, failed) };

const check: Processor = {
  name: 'Check the header and the rows',
  at: [1, 8],
  ...standard('RouteOnContent'),
  properties: {
    'Match Requirement': 'content must contain match',
    'Content Buffer Size': '16 MB',
    broken: BROKEN_FILE,
  },
  routes: { unmatched: [dropHeader], broken: [failed] },
};

const describe: Processor = {
  name: 'Describe the failed download',
  at: [2.5, 7],
  ...setText('${zone.url}\n${invokehttp.status.code} ${invokehttp.java.exception.message}\n', failed, failed),
};

const download: Processor = {
  name: 'Download',
  at: [1, 7],
  ...standard('InvokeHTTP'),
  properties: { 'Remote URL': '${zone.url}' },
  routes: { Response: [check], Original: [], Retry: [describe], 'No Retry': [describe], Failure: [describe] },
  // "No Retry" has 408 and 429 too.
  retried: ['Retry', 'No Retry', 'Failure'],
};

const url: Processor = {
  name: 'Make the URL',
  at: [1, 6],
  ...setAttributes({ 'zone.url': '#{url}' }, download),
};
const year: Processor = {
  name: 'Read the year',
  at: [1, 5],
  ...readLine('zone.year', '\\d{4}', url, failed),
};
const eachYear: Processor = { name: 'Split the years', at: [1, 4], ...splitLines(year, failed) };
const years: Processor = { name: 'List the years', at: [1, 3], ...setText('#{years}', eachYear, failed) };
const country: Processor = {
  name: 'Read the country',
  at: [1, 2],
  ...readLine('zone.id', '[A-Z]{2}(?:-[A-Z\\d]+)*', years, failed),
};
const eachCountry: Processor = { name: 'Split the countries', at: [1, 1], ...splitLines(country, failed) };

const countries: Processor = {
  name: 'List the countries',
  at: [1, 0],
  ...standard('GenerateFlowFile'),
  properties: { 'generate-ff-custom-text': '#{countries}' },
  routes: { success: [eachCountry] },
  period: '24 hours',
};

export const FLOW = flowDefinition('gridlake', countries, PARAMETERS);
