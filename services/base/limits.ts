/** All far above real files. */
export const LIMITS = {
  lineBytes: 1e6,
  /** One table, as a file or once unpacked. It is held in memory while it is read. */
  fileBytes: 1e9,
  /** Text in another encoding than UTF-8 passes through one string, and V8's longest is little more. */
  convertedBytes: 500e6,
  workbookBytes: 250e6,
  /** In the rows and columns of a sheet that hold something. */
  emptyCells: 50e6,
  jsonBytes: 250e6,
  /** Records with more fields between them are not taken for a table. */
  jsonColumns: 1000,
  xmlBytes: 250e6,
  xmlDepth: 32,
  parquetRows: 10e6,
  /** All that is taken out of one archive, and also the size of one download. */
  unpackedBytes: 4e9,
  archiveMembers: 20_000,
  archiveDepth: 3,
  /** The header must lie within the first so many lines and bytes. */
  headLines: 100,
  headBytes: 65_536,
  downloadSeconds: 900,
};
