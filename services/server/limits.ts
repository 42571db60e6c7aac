export const SERVER_LIMITS = {
  connections: 1024,
  /** Questions, with those that are being answered. */
  waiting: 64,
  /** For a request to arrive, and for a client to take more of its answer. */
  requestMs: 10_000,
  answerMs: 120_000,
};
