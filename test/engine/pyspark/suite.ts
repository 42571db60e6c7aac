import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { tempFolder } from '../../support/folders.ts';
import { evaluate } from '../run-job.ts';
import { CASES } from './cases.ts';
import { FILES } from './tables.ts';

/** What PySpark answered and wrote when it was last recorded. See CONTRIBUTING.md. */
export const RECORDED = join(import.meta.dirname, 'recorded');

export function recordedAnswers() {
  const lines = readFileSync(join(RECORDED, 'answers.jsonl'), 'utf8').trim().split('\n');
  return Object.fromEntries(lines.map((line) => JSON.parse(line)));
}

const DOCS = readFileSync(join(import.meta.dirname, '../../../docs/dataframes.md'), 'utf8');
const LISTED = /### Unlike in Spark\n([^]*?)\n#/.exec(DOCS)[1].replace(/\s+/g, ' ');

/** The order of adding changes a figure's last digits. A case that rounds is compared to the last bit. */
function comparable({ columns, rows, error }, code) {
  if (error) return { error };
  const near = (value) => {
    if (typeof value === 'number' && !Number.isInteger(value)) return Number(value.toPrecision(12));
    return code.includes('describe') && /^-?\d+\.\d{12,}$/.test(value)
      ? Number(value).toPrecision(12)
      : value;
  };
  const lines = rows.map((row) => JSON.stringify(/round\(/.test(code) ? row : row.map(near)));
  const isOrdered = /\.(orderBy|describe)\(([^()]|\(([^()]|\([^()]*\))*\))*\)$/.test(code);
  return { columns, rows: isOrdered ? lines : lines.sort() };
}

/** Every case on one engine, against `oracle()`: PySpark's answers, and the folder of the files that it wrote. */
export function describeCases({ place, engine }, oracle) {
  describe(`beside PySpark, on ${place}`, () => {
    let ours, theirs;
    beforeAll(async () => {
      const { answers, written } = oracle();
      const imports = `import { runCases } from ${JSON.stringify(join(import.meta.dirname, 'run-cases.ts'))};`;
      const folders = JSON.stringify({ given: tempFolder(FILES), written });
      theirs = answers;
      ours = await evaluate('dataframe', `return runCases(lake, ${folders});`, { engine, imports });
    }, 900_000);

    test.each(CASES.map((each) => [each.code, each]))('%s', (_, { code, python, unlike: given }) => {
      const unlike = given && (given.onlyOn ?? place) === place ? given : {};
      const [actual, sparks] = [ours[code], theirs[python]].map((answer) => comparable(answer, code));
      if (unlike.listed) expect(LISTED).toContain(unlike.listed);
      if (unlike.error) {
        expect(actual).toEqual({ error: expect.stringMatching(unlike.error) });
        expect(sparks).toHaveProperty(unlike.listed ? 'rows' : 'error');
        return;
      }
      const expected = comparable(theirs[unlike.python ?? python], code);
      expect(expected.error).toBeUndefined();
      expect(actual).toEqual(expected);
      if (unlike.listed) expect(actual).not.toEqual(sparks);
    });
  });
}
