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
  'files on HDFS are written, and read by pattern, on $place',
  async ({ engine }) => {
    const folder = newHdfsLake();
    const body = `for (const n of [1, 2]) await lake.createDataFrame([{ n }], { n: 'int' }).write.parquet('${folder}/' + n + '.parquet');
    return lake.read.parquet('${folder}/*.parquet').orderBy('n').collect();`;
    expect(await evaluate('dataframe', body, { engine })).toEqual([{ n: 1 }, { n: 2 }]);
  },
);
