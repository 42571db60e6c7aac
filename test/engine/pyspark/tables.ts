// What the cases start from. Both sides make these tables, each with an `id` that counts from 1.
const table = (columns, ...rows) => ({
  columns: { id: 'int', ...columns },
  rows: rows.map((row, index) => [index + 1, ...row]),
});

// prettier-ignore
export const TABLES = {
  numbers: table(
    { x: 'double?', n: 'int?' },
    [1.005, 15], [2.675, -15], [-2.5, 25], [0.5, 0], [-0.4, 1249], [1234.5678, -1250], [0.285, 7], [8.345, 1], [1e-7, 3],
    [12345678.125, 2], [0.49999999999999994, 4], [0, 5], [null, null],
  ),
  texts: table(
    { s: 'string?' },
    ['IT-NO'], [' a b '], [''], ['Straße'], ['it\'s "50%"'], ['a\\b_c'], ['日本😀'], ['tab\there\n'], [null],
  ),
  spelt: table(
    { double: 'string?', whole: 'string?', flag: 'string?', odd: 'string?' },
    ['1.5', '12', 'true', '1.5'], [' 2 ', ' -3 ', 'F', 'NaN'], ['1e3', '+4', 'yes', '2.5'], ['-.5', '007', '0', 'Infinity'],
    ['5.', '0', 'No', '-Infinity'], [null, null, null, null],
  ),
  times: table(
    { at: 'timestamp?' },
    ['2024-03-31T00:59:59Z'], ['2024-03-31T01:00:00Z'], ['2024-10-27T00:30:00Z'], ['2024-10-27T01:30:00Z'],
    ['2024-12-31T23:30:00Z'], ['2024-02-29T12:05:09.120Z'], ['2021-01-03T00:00:00Z'], ['1969-12-31T23:59:59.500Z'], [null],
  ),
  hours: table(
    { zone: 'string?', at: 'timestamp?', x: 'double?', n: 'int?' },
    ['IT', '2024-06-01T10:00:00Z', 10, 1], ['IT', '2024-06-03T10:00:00Z', 40, 2], ['IT', '2024-06-02T10:00:00Z', 160, 2],
    ['SE', '2024-06-01T23:00:00Z', 30, 5], ['SE', '2024-06-02T09:00:00Z', null, 3], ['SE', '2024-05-31T00:00:00Z', 240, null],
    ['FR', null, null, null], [null, '2024-06-05T00:00:00Z', -20, 1],
  ),
  zones: table({ zone: 'string?', name: 'string?' }, ['IT', 'Italy'], ['SE', null], ['DE', 'Germany'], [null, 'nowhere']),
};

/** Files of other programs. Those of Spark are made by oracle.py. */
export const FILES = {
  'nan.csv': 'id,x\n1,1.5\n2,NaN\n3,2.5\n',
  'nan.json': '{"id":1,"x":1.5}\n{"id":2,"x":NaN}\n{"id":3,"x":2.5}\n',
  'short.csv': 'a,b,c\n1,"two\nlines",3\n4,5\n6,7,8\n',
  'long.csv': 'a,b\r\n1,2\r\n3,4,5\r\n',
  'open-quote.csv': 'a,b\n1,x\n2,"y\n3,z\n',
  'doubled.csv': 'a,b\n1,"say ""hi"", C:\\"\n2,5" disk\n',
  'renamed.csv': 'a,b\n1,"say \\"hi\\", ok"\n2,"5\\""\n',
  'marked.csv': '\ufeffa,b\r\n1,x\r\n\r\n2,\r\n',
  'single.csv': 'a\n1\n\n2\n',
  'words.csv': 'a,b\n1,x\nlots,y\n',
  'below.csv': '\n\na,b\n1,2\n',
  'header.csv': 'a,b\n',
  'codes.csv': 'code\n007\n12\n',
  'days.csv': 'day\n2024-06-03\n2024-12-31\n',
  'empty.csv': '',
  'empty.json': '',
  'none.json': '[]\n',
  'broken.json': '{"a":1}\n{"a":2 3}\n',
  'huge.json': '{"id":123456789012345678901234}\n{"id":-5}\n',
  'folders/code=007/a.csv': 'x\n1\n',
  'folders/code=12/a.csv': 'x\n2\n',
  'gaps/zone=IT/a.json': '{"x":1.5}\n',
  'gaps/zone=SE/a.json': '{}\n',
  'gaps/zone=FR/a.json': '',
};
