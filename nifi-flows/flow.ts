import { FAILURE_NOTE } from '../services/ingest/sources/failure-note.js';
import { flowDefinition, type Processor } from './components.js';
import {
  convert,
  deleteOnHdfs,
  putOnHdfs,
  readLine,
  setAttributes,
  setText,
  splitLines,
  standard,
} from './processors.js';
import { BROKEN_FILE, WRITERS } from './records.js';

const PARAMETERS = [
  { name: 'data.folder', value: '/data', description: 'Its hourly CSV files are landed' },
  { name: 'mirror', value: '${GRIDLAKE_MIRROR}', description: 'A URL with hourly files, or nothing' },
  { name: 'countries', value: 'IT\nSE', description: 'Zone ids to take from the mirror, one a line' },
  {
    name: 'years',
    value: '2021\n2022\n2023\n2024',
    description: 'Years to take from the mirror, one a line',
  },
  { name: 'hadoop.config', value: '/opt/gridlake/core-site.xml', description: 'A file that names the HDFS' },
  { name: 'landing.folder', value: '/landing', description: 'Gets the folders csv, avro and parquet' },
];

// The scheduler refuses a note that it finds here, which puts the reason on the dashboard.
const INBOX = '#{landing.folder}/parquet';
const NOTE = '${source.name}.failed';

// A step names the steps after it, so the flow reads from the bottom up.

const landNote: Processor = { name: 'Land the note', at: [6, 13], ...putOnHdfs(INBOX, 'itself') };
const writeNote: Processor = {
  name: 'Write the note',
  at: [6, 12],
  ...setText(`${FAILURE_NOTE}NiFi could not land \${source.name}: \${reason}\n`, landNote, 'itself'),
};

const failure = (name: string, row: number, reason: string, more = {}): Processor => ({
  name,
  at: [4, row],
  ...setAttributes({ reason, filename: NOTE, ...more }, writeNote),
});

const notWritten = failure('HDFS failed', 13, "writing to HDFS failed; see NiFi's log");
// NiFi's own record.error.message says only "Error while getting next record".
const notConverted = failure(
  'Conversion failed',
  12,
  "a value cannot be converted, such as text in place of a number; see NiFi's log",
);
const broken = failure(
  'The check failed',
  9,
  "it lacks the portal's eleven columns, has no rows, or has a row of another length",
);
const notRead = failure('Reading failed', 8, 'it cannot be read from #{data.folder}');
// Without the URL, which may hold a token.
const notDownloaded = failure(
  'The download failed',
  7,
  'the mirror gave ${invokehttp.status.code:replaceNull(${invokehttp.java.exception.class})}',
);
const badList = failure('A list is wrong', 3, 'a line of the parameter countries or years is not valid', {
  'source.name': 'mirror',
  filename: 'mirror.failed',
});

const land: Processor = {
  name: 'Land on HDFS',
  at: [1, 13],
  ...putOnHdfs('#{landing.folder}/${output.format}', notWritten),
};

// One output for each file: landing a whole country for one changed year would undo revisions of the others.
const outputs = Object.entries(WRITERS).map(([format, writer], column): Processor => {
  const write: Processor = {
    name: `Write ${format}`,
    at: [column, 12],
    ...convert(writer, land, notConverted),
  };
  const filename = `\${source.name:substringBeforeLast('.')}.${format}`;
  return {
    name: `Name the ${format} file`,
    at: [column, 11],
    ...setAttributes({ 'output.format': format, filename }, write),
  };
});

// Before the outputs part ways, or one that lands could delete the note of one that failed.
const clearNote: Processor = {
  name: 'Delete the earlier note',
  at: [1, 10],
  ...deleteOnHdfs(`${INBOX}/${NOTE}`, outputs, notWritten),
};

const check: Processor = {
  name: 'Check the header and the rows',
  at: [1, 9],
  ...standard('RouteOnContent'),
  properties: {
    'Match Requirement': 'content must contain match',
    'Content Buffer Size': '16 MB',
    broken: BROKEN_FILE,
  },
  routes: { unmatched: [clearNote], broken: [broken] },
};

const fetchFile = (found: Processor[], missing: Processor[]) => ({
  ...standard('FetchFile'),
  properties: { 'File to Fetch': '#{data.folder}/${source.name}', 'Log level when file not found': 'DEBUG' },
  routes: { success: found, 'not.found': missing, 'permission.denied': [notRead], failure: [notRead] },
});

const read: Processor = { name: 'Read the file', at: [-1, 8], ...fetchFile([check], [notRead]) };
const nameFile: Processor = {
  name: 'Name the file',
  at: [-1, 7],
  ...setAttributes({ 'source.name': '${filename}' }, read),
};

const files: Processor = {
  name: 'List the files',
  at: [-1, 6],
  ...standard('ListFile'),
  properties: {
    'Input Directory': '#{data.folder}',
    // No character that HDFS would take for a glob.
    'File Filter': '[A-Za-z\\d][\\w .()-]*hourly[\\w .()-]*\\.csv',
    'Recurse Subdirectories': 'false',
    // Tracking by time would miss a file that is moved in with an old date.
    'listing-strategy': 'none',
  },
  routes: { success: [nameFile] },
  period: '1 hour',
};

const download: Processor = {
  name: 'Download',
  at: [1, 8],
  ...standard('InvokeHTTP'),
  properties: {
    'Remote URL':
      "${mirror:substringBefore('?'):replaceFirst('/+$', '')}/${source.name}${mirror:replaceFirst('^[^?]*', '')}",
  },
  routes: {
    Response: [check],
    Original: [],
    Retry: [notDownloaded],
    'No Retry': [notDownloaded],
    Failure: [notDownloaded],
  },
  // "No Retry" has 408 and 429 too.
  retried: ['Retry', 'No Retry', 'Failure'],
};

const unlessLocal: Processor = { name: 'Skip what the folder has', at: [1, 7], ...fetchFile([], [download]) };
const nameDownload: Processor = {
  name: 'Name the download',
  at: [1, 6],
  ...setAttributes({ 'source.name': '${zone.id}_${zone.year}_hourly.csv' }, unlessLocal),
};
const year: Processor = {
  name: 'Read the year',
  at: [1, 5],
  ...readLine('zone.year', '\\d{4}', nameDownload, badList),
};
const eachYear: Processor = { name: 'Split the years', at: [1, 4], ...splitLines(year, badList) };
const years: Processor = { name: 'List the years', at: [1, 3], ...setText('#{years}', eachYear, badList) };
const country: Processor = {
  name: 'Read the country',
  at: [1, 2],
  ...readLine('zone.id', '[A-Z]{2}(?:-[A-Z\\d]+)*', years, badList),
};
const eachCountry: Processor = { name: 'Split the countries', at: [1, 1], ...splitLines(country, badList) };

const ifMirror: Processor = {
  name: 'Go on if there is a mirror',
  at: [1, 0],
  ...standard('RouteOnAttribute'),
  properties: { mirrored: '${mirror:isEmpty():not()}' },
  routes: { mirrored: [eachCountry], unmatched: [] },
};
const clearListNote: Processor = {
  name: "Delete the lists' earlier note",
  at: [1, -1],
  ...deleteOnHdfs(`${INBOX}/mirror.failed`, [ifMirror], 'itself'),
};

const countries: Processor = {
  name: 'List the countries',
  at: [1, -2],
  ...standard('GenerateFlowFile'),
  properties: { 'generate-ff-custom-text': '#{countries}', mirror: '#{mirror}' },
  routes: { success: [clearListNote] },
  period: '24 hours',
};

export const FLOW = flowDefinition('gridlake', [files, countries], PARAMETERS);
