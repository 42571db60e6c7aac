import { expect, test } from 'vitest';
import { sparkEngine } from '../../dist/services/engine/spark/spark-engine.js';
import { describeAnalysis } from '../engine/dataframe-analysis.ts';
import { describeQuestions } from '../engine/dataframe-questions-suite.ts';
import { evaluate, ON_WORKERS } from '../engine/run-job.ts';
import { newHdfsLake, stack } from './stack.ts';

const ON_SPARK = { place: 'Spark', engine: () => sparkEngine(stack.GRIDLAKE_SPARK) };

describeAnalysis(ON_SPARK, 6);
describeQuestions(ON_SPARK);

test.each([ON_WORKERS, ON_SPARK])(
  'files on HDFS are written, and read by pattern with their partitions, on $place',
  async ({ engine }) => {
    const folder = newHdfsLake();
    const body = `const all = [];
    for (const format of ['parquet', 'csv']) {
      for (const n of [1, 2]) await lake.createDataFrame([{ n }], { n: 'int' }).write[format]('${folder}/m=' + n + '/a.' + format);
      all.push(await lake.read[format]('${folder}/*/*.' + format).orderBy('n').collect());
    }
    return all;`;
    const rows = [1, 2].map((n) => ({ n, m: n }));
    expect(await evaluate('dataframe', body, { engine })).toEqual([rows, rows]);
  },
);
