export interface LocalSettings {
  /** A folder that lasts as long as the job. */
  scratch: string;
  /** Work on fewer rows than this starts on the main thread. */
  inlineRows: number;
  /** The files in `scratch` that hold columns of the lake's Avro files. */
  decoded: Map<string, Promise<string[]>>;
}

export const INLINE_ROWS = 250_000;
