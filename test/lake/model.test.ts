import { join } from 'node:path';
import { tempFolder } from '../support/folders.ts';
import { testAgainstModel } from './model.ts';

testAgainstModel(() => join(tempFolder(), 'lake'), 8);
