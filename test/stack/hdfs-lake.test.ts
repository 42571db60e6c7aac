import { describeLake } from '../lake/lake-contract.ts';
import { newHdfsLake } from './stack.ts';

describeLake('HDFS', newHdfsLake);
