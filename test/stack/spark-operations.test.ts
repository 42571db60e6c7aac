import { sparkEngine } from '../../dist/services/engine/spark/spark-engine.js';
import { describeDataFrames } from '../engine/dataframe-suite.ts';
import { describeRdds } from '../engine/rdd-suite.ts';
import { stack } from './stack.ts';

const ON_SPARK = { place: 'Spark', engine: () => sparkEngine(stack.GRIDLAKE_SPARK) };

describeRdds(ON_SPARK, [3]);
describeDataFrames(ON_SPARK, 2);
