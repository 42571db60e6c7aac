import { describeLake } from '../lake/lake-contract.ts';
import { testAgainstModel } from '../lake/model.ts';
import { newHdfsLake } from './stack.ts';

describeLake('HDFS', newHdfsLake);
testAgainstModel(newHdfsLake, 3);
