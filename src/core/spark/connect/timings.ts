/** In milliseconds. */
export const TIMINGS = {
  /** While a call is open, the server is asked this often whether it is there… */
  heartbeatMs: 30_000,
  /** …and has this long to answer. */
  heartbeatTimeoutMs: 30_000,
  firstWaitMs: 50,
  longestWaitMs: 15_000,
  /** How long the first answer may take, and how long a server that is starting is tried. */
  startPatienceMs: 60_000,
  /** Ten minutes, as in pyspark. */
  readPatienceMs: 600_000,
  writePatienceMs: 600_000,
  /** For a request to tidy up. */
  leavingMs: 5000,
};

export type Timings = typeof TIMINGS;
