import type { Dialect } from "../dialect.ts";

const TYPE_NAMES = new Map([
  ["text", "string"],
  ["time", "string"],
  ["timestamp", "timestamp_ntz"],
  ["timestamptz", "timestamp_ltz"],
]);

/** The Hive metastore refuses other names of schemas and tables, or folds them to lower case. */
const STORABLE_NAME = /^[a-z0-9_]{1,128}$/;

function identifier(name: string): string {
  return `\`${name.replaceAll("`", "``")}\``;
}

function literal(text: string): string {
  return `'${text.replace(/[\\']/g, "\\$&")}'`;
}

export const sparkDialect: Dialect = {
  type: "spark",
  hasBackslashEscapes: true,
  isCaseSensitive: false,
  identifier,
  literal,
  typeName: (portable) => TYPE_NAMES.get(portable) ?? portable,
  // The Thrift protocol has no bound parameters.
  parameter: (_position, value) => literal(value),
  nameFault: (name, of) =>
    of === "column" || STORABLE_NAME.test(name)
      ? undefined
      : "Spark keeps only names of up to 128 lower-case ASCII letters, digits and underscores",
  parquetScan: (path) => `parquet.${identifier(path)}`,
};
