export interface LocalSettings {
  /** A folder that lasts as long as the job. */
  scratch: string;
  /** Work on fewer rows than this starts on the main thread. */
  inlineRows: number;
}

export const INLINE_ROWS = 250_000;
