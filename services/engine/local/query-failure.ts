import { GridlakeError, messageOf } from '../../base/errors.js';

/** DuckDB's error as one for the user. What follows a blank line is its view of our SQL and its own options. */
export function queryFailure(error: unknown): GridlakeError {
  if (error instanceof GridlakeError) return error;
  const message = messageOf(error);
  const [reason = ''] = message.split('\n\n');
  const csv =
    /CSV Error on Line: (\d+)[^]*?converting column "(.*)"\. Could not convert string "([^]*?)" to '(\w+)'/.exec(
      message,
    );
  const file = /^ {2}file = (.+)$/m.exec(message)?.[1];
  if (csv) {
    const [, line, column, value, type] = csv;
    return new GridlakeError(
      `the column ${column} has "${value}", which is not ${type === 'BOOLEAN' ? 'true or false' : 'a number'}`,
      { file, line: Number(line), fix: "correct it, or declare the column as 'string'" },
    );
  }
  const json =
    /(?:Malformed JSON|JSON transform error) in file "(.*)", (?:at byte \d+ )?in (line|record\/value) (\d+): (.*)/.exec(
      reason,
    );
  if (json) {
    return new GridlakeError(
      `it is not JSON of objects, near ${json[2] === 'line' ? 'line' : 'record'} ${json[3]}: ${json[4]!.trim()}`,
      {
        file: json[1],
        fix: 'give an array of objects, or one object a line',
      },
    );
  }
  const missing = /Columns with names: (.*) do not exist in the CSV/.exec(reason)?.[1];
  if (missing)
    return new GridlakeError(`a CSV file's header lacks ${missing}`, { fix: 'check the names, and sep' });
  const parquet = /No magic bytes found at end of file '(.*)'|File '(.*)' too small to be a Parquet/.exec(
    reason,
  );
  if (parquet) {
    return new GridlakeError('it is not a whole Parquet file', {
      file: parquet[1] ?? parquet[2],
      fix: 'check its format, and that it was written to the end',
    });
  }
  return new GridlakeError(`the query failed: ${reason}`, { file });
}
