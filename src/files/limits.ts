export const MB = 1024 * 1024;

/** Set well above real use. docs/sources.md states them. */
export const LIMITS = {
  /** Characters in one line, CSV row, JSON string or XML tag or text; bytes in one loaded row. */
  recordSize: 16 * MB,
  /** Bytes in a file that is held whole: protobuf, or one that may be rejected. */
  wholeFile: 256 * MB,
  /** Levels of JSON or XML. */
  nesting: 200,
  /** Levels of JSON held in a string. */
  embedding: 4,
  /** Fields in a CSV row; Excel's own limit. */
  fields: 16_384,
  /** Zip, tar and gzip layers around one file. */
  packingDepth: 5,
  /** A file may unpack to this many times its size, or to `expansionFloor` bytes if that is more. */
  expansion: 200,
  expansionFloor: 256 * MB,
  /** Bytes of rows from one megabyte of a file, in which every record may repeat a value from outside it. */
  rowExpansion: 200 * MB,
  /** Characters of text that a workbook's cells share, which must be held in memory. */
  sharedText: 128 * MB,
  /** Bad lines after which a log that is mostly bad is not read to its end. */
  badLines: 100_000,
  /** Records held back for a value that may still follow them in their file. */
  waitingRecords: 500_000,
} as const;
