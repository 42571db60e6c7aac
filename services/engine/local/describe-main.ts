// The child process of findColumns: a question on standard input, and its answer on standard output.
import { json } from 'node:stream/consumers';
import { withDatabase } from '../../duckdb/database.js';
import { withScratch } from '../../base/scratch.js';
import { listFiles } from '../dataframe/files/list-files.js';
import { localFiles } from '../dataframe/files/local-files.js';
import type { Answer, Question } from '../dataframe/find-columns.js';
import { columnsOfFiles, columnsOfQuery } from './infer-columns.js';
import { queryFailure } from './query-failure.js';

const question = (await json(process.stdin)) as Question;
const answer: Answer = await withDatabase((database) =>
  'sql' in question
    ? columnsOfQuery(database, question)
    : withScratch(async (scratch) =>
        columnsOfFiles(
          database,
          question.files,
          await localFiles(question.files, await listFiles(question.files), scratch),
        ),
      ),
).then(
  (columns) => ({ columns }),
  (error: unknown) => {
    const { reason, details } = queryFailure(error);
    return { reason, details };
  },
);
process.stdout.write(JSON.stringify(answer));
