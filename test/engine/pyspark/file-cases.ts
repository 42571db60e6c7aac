// Reading files. `given` is the folder of FILES, and `written` that of the files which PySpark wrote.
import { bothRefuse, DIGITS, like, NAN, refuses, SHAPE } from './unlike.ts';

const FORMATS = ['csv', 'json', 'avro', 'parquet'];
const SPARK_TYPES = { int: 'long', string: 'string', double: 'double', timestamp: 'timestamp' };

/** The same file and steps on both sides. `unlike` may be a function of the PySpark code. */
function reading(folder, name, { format = name.split('.').at(-1), columns, then = '', unlike } = {}) {
  const path = `${folder} + '/${name}'`;
  const schema = Object.entries(columns ?? {}).map(([column, type]) => `${column} ${SPARK_TYPES[type]}`);
  const python = `read('${format}', ${path}${columns ? `, '${schema}'` : ''})`;
  const declared = columns ? `, ${JSON.stringify(columns).replace(/"([,}])/g, '?"$1')}` : '';
  return [
    `lake.read.${format}(${path}${declared})${then}`,
    python + then,
    typeof unlike === 'function' ? unlike(python) : unlike,
  ];
}

const MEAN = ".dropna().agg(avg('x').alias('mean'), stddev('x').alias('spread'))";
const idAsText = (python) => like(DIGITS, `${python}.withColumn('id', col('id').cast('string'))`);

// prettier-ignore
export const FILE_CASES = [
  ...FORMATS.flatMap((format) => [
    reading('written', `parts.${format}`),
    reading('written', `parts.${format}`, { columns: { day: 'timestamp', zone: 'string' } }),
    reading('written', `nan.${format}`, { columns: { x: 'double' }, then: MEAN }),
    reading('written', `ids.${format}`, { unlike: idAsText }),
    reading('written', `ids.${format}`, { columns: { id: 'int' }, unlike: refuses(DIGITS, /2\^53|too large/) }),
  ]),
  reading('written', 'parts.parquet', { then: ".select(concat('day', lit('/'), 'year').alias('v'))" }),
  reading('written', 'parts.parquet/year=2024', { format: 'parquet' }),
  reading('written', 'parts.parquet/*', { format: 'parquet', unlike: like('a pattern matches', "read('parquet', written + '/parts.parquet')") }),
  reading('written', 'nan.parquet', { then: '.fillna(0)' }),
  reading('written', 'nan.json', { then: MEAN, unlike: like(NAN, `read('json', written + '/nan.json', 'x double')${MEAN}`) }),
  ...['parquet', 'avro'].map((format) => reading('written', `ids.${format}`, { then: ".select(col('day').cast('string').alias('v'))" })),
  reading('written', 'ids.parquet', { then: ".groupBy(floor(col('id').cast('long')).cast('string').alias('id')).count()" }),
  reading('written', 'ids.parquet', { then: ".filter(col('id').isin('123456789012345679')).select('small')" }),
  reading('written', 'ids.parquet', { then: ".filter(col('id').isin(123456789012345679)).select('small')", unlike: refuses(DIGITS, /write it as a text/) }),
  reading('written', 'quotes.csv'),
  reading('written', 'quotes.csv', { columns: { id: 'int', s: 'string' } }),
  reading('given', 'nan.csv', { then: MEAN }),
  reading('given', 'nan.json', { then: MEAN }),
  reading('given', 'renamed.csv'),
  reading('given', 'marked.csv'),
  reading('given', 'header.csv'),
  reading('given', 'below.csv'),
  reading('given', 'single.csv', { unlike: { ...like('a blank line', "read('csv', given + '/single.csv').union(spark.sql('SELECT NULL'))"), onlyOn: 'DuckDB' } }),
  reading('given', 'words.csv', { columns: { a: 'int' }, unlike: refuses('not of its declared type', /lots/) }),
  reading('given', 'days.csv', { then: ".select(col('day').cast('string').alias('v'))" }),
  reading('given', 'gaps', { format: 'json' }),
  reading('given', 'empty.csv', { columns: { a: 'int' } }),
  reading('given', 'empty.json', { columns: { a: 'int', at: 'timestamp' } }),
  reading('given', 'none.json', { columns: { a: 'int' } }),
  reading('given', 'empty.json', { unlike: refuses('An empty file', /empty\.json: it is empty.*\nFix: give them/) }),
  reading('given', 'huge.json', { unlike: idAsText }),
  reading('given', 'doubled.csv', { unlike: like('doubled or after a backslash', `spark.read.csv(given + '/doubled.csv', header=True, inferSchema=True, escape='"')`) }),
  reading('given', 'codes.csv', { unlike: like('`007`', "read('csv', given + '/codes.csv', 'code string')") }),
  reading('given', 'folders', { format: 'csv', unlike: like('`007`', "read('csv', given + '/folders', 'x int, code string')") }),
  reading('given', 'short.csv', { unlike: refuses(SHAPE, /short\.csv, line 4: this row has 2 fields, and the header has 3/) }),
  reading('given', 'short.csv', { columns: { a: 'int' }, unlike: refuses(SHAPE, /short\.csv, line 4/) }),
  reading('given', 'long.csv', { unlike: refuses(SHAPE, /long\.csv, line 3: this row has 3 fields/) }),
  reading('given', 'open-quote.csv', { unlike: refuses(SHAPE, /open-quote\.csv, line 3: a quote is never closed/) }),
  reading('given', 'broken.json', { unlike: refuses('broken JSON', /broken\.json: it is not JSON of objects/) }),
  reading('given', 'nan.csv', { format: 'parquet', unlike: bothRefuse(/nan\.csv: it is not a whole Parquet file/) }),
  ["hours.write.mode('append').parquet(given + '/appended')", "hours.write.mode('append').parquet(given + '/appended') or hours", refuses("`mode('append')`", /cannot append.*\nFix: write each batch/)],
];
