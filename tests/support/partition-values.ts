/** Values that a partition's folder must give back. Only empty text cannot be: it becomes null. */
export const PLACES = [
  "Südkreuz",
  "2호선",
  "🚋",
  "a/b c+d=%C3",
  "\"#'*:?\\{[]}^<|>&,;\n\t\u007f",
  " ",
  "..",
  "x.parquet",
  "NULL",
  "null",
  "__HIVE_DEFAULT_PARTITION__",
  "",
  null,
];

const rows = PLACES.map(
  (place, n) => `(${n}, ${place === null ? "null" : `decode(from_hex('${Buffer.from(place).toString("hex")}'))`})`,
);

/** A model for DuckDB with a row for each, numbered by `n`. */
export const PLACES_MODEL = `{{config export_partition_by="place, 날짜"}}
select n, place, date '2025-01-31' as 날짜 from (values ${rows.join(", ")}) as v (n, place)`;
