/** What an ingest did. */
export interface IngestSummary {
  /** Files whose rows were read. */
  filesRead: number;
  /** Files passed over because the lake already holds them as they are. */
  filesUnchanged: number;
  /** Files left out by `skipBad`, each with the reason. */
  refused: { file: string; message: string }[];
  hoursAdded: number;
  /** Hours that the lake held with another value. */
  hoursRevised: number;
  /** Codes of the countries whose files were rewritten. */
  countries: string[];
  /** Plants written, or 0 when that dataset did not change. */
  plants: number;
}
