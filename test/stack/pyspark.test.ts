import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, delimiter, dirname, join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { sparkEngine } from '../../dist/services/engine/spark/spark-engine.js';
import { BRIEF_JVM, runTool } from '../../dist/stack/install.js';
import { installSpark } from '../../dist/stack/spark.js';
import { CASES, QUESTIONS } from '../engine/pyspark/cases.ts';
import { describeCases, RECORDED, recordedAnswers } from '../engine/pyspark/suite.ts';
import { FILES, TABLES } from '../engine/pyspark/tables.ts';
import { ON_WORKERS } from '../engine/run-job.ts';
import { tempFolder } from '../support/folders.ts';
import { stack } from './stack.ts';

const written = tempFolder();
let answers;

async function askPySpark() {
  const { home, avro } = await installSpark();
  const task = { avro, written, given: tempFolder(FILES), tables: TABLES, questions: QUESTIONS };
  const folder = tempFolder({ 'questions.json': JSON.stringify(task) });
  const libraries = join(home, 'python/lib');
  const py4j = readdirSync(libraries).find((name) => name.startsWith('py4j'));
  const script = join(import.meta.dirname, '../engine/pyspark/oracle.py');
  await runTool('python3', [script, join(folder, 'questions.json'), join(folder, 'answers.json')], {
    PYTHONPATH: [dirname(home), join(libraries, py4j)].join(delimiter),
    SPARK_HOME: home,
    SPARK_LOCAL_IP: '127.0.0.1',
    JAVA_TOOL_OPTIONS: BRIEF_JVM,
    TZ: 'UTC',
    LC_ALL: 'C.UTF-8',
  });
  return JSON.parse(readFileSync(join(folder, 'answers.json'), 'utf8'));
}

function record() {
  rmSync(RECORDED, { recursive: true, force: true });
  cpSync(written, RECORDED, { recursive: true, filter: (path) => !basename(path).endsWith('.crc') });
  const lines = Object.entries(answers).map((entry) => `${JSON.stringify(entry)}\n`);
  writeFileSync(join(RECORDED, 'answers.jsonl'), lines.join(''));
}

beforeAll(async () => {
  answers = await askPySpark();
  if (process.env.RECORD_PYSPARK) record();
}, 900_000);

test('the answers that npm test uses are those of PySpark, for at least 200 cases', () => {
  // Spark takes a folder's files in no fixed order.
  const unordered = (all) =>
    Object.entries(all).map(([code, answer]) => [
      code,
      { ...answer, rows: answer.rows?.map((row) => JSON.stringify(row)).sort() },
    ]);
  expect(unordered(recordedAnswers())).toEqual(unordered(answers));
  expect(new Set(CASES.map(({ code }) => code)).size).toBeGreaterThanOrEqual(200);
});

describeCases({ ...ON_WORKERS, place: 'DuckDB' }, () => ({ answers, written }));
describeCases({ place: 'Spark', engine: () => sparkEngine(stack.GRIDLAKE_SPARK) }, () => ({
  answers,
  written,
}));
