export const SERVER_LIMITS = {
  connections: 1024,
  /** Questions, with those that are being answered. */
  waiting: 64,
  /** For a request to arrive, and for a client to take more of its answer. */
  requestMs: 10_000,
  answerMs: 120_000,
  /** A leap year by hour fits. */
  hourRows: 10_000,
  /** A meter's file: as it is sent, once it is unpacked, the time to read it, and how many may wait or be read. */
  uploadBytes: 20e6,
  unpackedBytes: 100e6,
  uploadMs: 30_000,
  uploads: 4,
};
