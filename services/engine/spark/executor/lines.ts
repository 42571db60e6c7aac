/** Standard input as lines of cells, a piece at a time. */
export async function* linesOfInput(): AsyncGenerator<string[][]> {
  let rest = '';
  for await (const chunk of process.stdin.setEncoding('latin1') as AsyncIterable<string>) {
    const end = chunk.lastIndexOf('\n');
    if (end >= 0) yield (rest + chunk.slice(0, end)).split('\n').map((line) => line.split('\t'));
    rest = end >= 0 ? chunk.slice(end + 1) : rest + chunk;
  }
  if (rest !== '') throw new Error('the input from Spark ends inside a line');
}

async function* runsOfOneKey(): AsyncGenerator<string[][], undefined> {
  for await (const lines of linesOfInput()) {
    for (let start = 0, end = 1; start < lines.length; end++) {
      if (lines[end]?.[0] === lines[start]![0]) continue;
      yield lines.slice(start, end);
      start = end;
    }
  }
}

/** Each stretch of lines with the same first cell. What the caller leaves unread of one is passed over. */
export async function* linesByKey(): AsyncGenerator<[key: string, lines: AsyncIterable<string[][]>]> {
  const runs = runsOfOneKey();
  let run = (await runs.next()).value;
  while (run) {
    const key = run[0]![0]!;
    const lines = async function* (): AsyncGenerator<string[][]> {
      for (; run?.[0]![0] === key; run = (await runs.next()).value) yield run;
    };
    yield [key, lines()];
    for (const unread = lines(); !(await unread.next()).done;);
  }
}
