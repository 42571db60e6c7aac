import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, test } from 'vitest';
import { ingest } from '../../dist/services/index.js';
import { tempFolder } from '../support/folders.ts';
import { describeWithRealData, realData, realHourlyFiles, realPlantsFile } from '../support/real-data.ts';
import { expectSameRows } from '../support/rows.ts';
import { QUESTIONS } from './dataframe-questions.ts';
import { evaluate } from './run-job.ts';

export function describeQuestions({ place, engine }) {
  describeWithRealData(`twelve questions on ${place}`, () => {
    let answers;
    beforeAll(async () => {
      const lake = join(tempFolder(), 'lake');
      await ingest({
        lake,
        sources: [...realHourlyFiles('AU', 'DE', 'FR', 'IT', 'SE', 'US'), realPlantsFile('v1.3.0')],
      });
      const files = { offices: realData('questions/offices.csv'), out: join(tempFolder(), 'months.parquet') };
      const imports = `import { QUESTIONS } from ${JSON.stringify(join(import.meta.dirname, 'dataframe-questions.ts'))};`;
      const body = `const answers = {};
        for (const [name, ask] of Object.entries(QUESTIONS)) answers[name] = await (await ask(lake, ${JSON.stringify(files)})).collect();
        return answers;`;
      answers = await evaluate('dataframe', body, { engine, lake, imports });
    }, 600_000);

    test.each(Object.keys(QUESTIONS))('%s', (name) => {
      expectSameRows(
        answers[name],
        JSON.parse(readFileSync(realData(`questions/answers/${name}.json`), 'utf8')).rows,
      );
    });
  });
}
