/** Where long work says what it is doing. */
export interface Reporter {
  /** Something the user should know, such as a skipped file. */
  notice(text: string): void;
  /** Called with `done` from 0 to `total` while a step runs. `detail` says what it is at. */
  progress(step: string, done: number, total: number, detail?: string): void;
}

export const silentReporter: Reporter = { notice() {}, progress() {} };
