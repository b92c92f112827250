// DuckDB names its partition folders by percent-encoding UTF-8 bytes, which Spark, Hive and Trino read as Latin-1. So it
// writes to another place, and each file is then moved to the folder that Hive would have made.
import { mkdirSync, readdirSync, renameSync } from "node:fs";
import path from "node:path";

const NULL_VALUE = "__HIVE_DEFAULT_PARTITION__";
/** Hive's own list. With any other, a metastore's name for a partition would differ from the folder's. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: they are among what is escaped
const ESCAPED = /[\x00-\x1f\x7f"#%'*/:=?\\{[\]^]/g;
/** Text that a reader would take for null, unless a letter of it is escaped. */
const LIKE_NULL = new RegExp(`^(?=(null|${NULL_VALUE})$).`, "i");

export interface PartitionFiles {
  /** Below the folder, with `/`. */
  readonly files: readonly string[];
  /** The columns in which empty text became null. */
  readonly emptied: readonly string[];
}

/** What DuckDB is to partition by. The mark in front tells every text from null. */
export function markedValue(sql: string): string {
  return `'_' || cast(${sql} as text)`;
}

/** Moves the files that DuckDB wrote below `from` into Hive's folders below `to`. */
export function movePartitions(from: string, to: string, partitionBy: readonly string[], stem: string): PartitionFiles {
  const emptied = new Set<string>();
  const written = readdirSync(from, { recursive: true, encoding: "utf8" });
  const files = written
    .filter((file) => file.split(path.sep).length > partitionBy.length)
    .map((file, i) => {
      const values = file.split(path.sep).map((part) => decodeURIComponent(part.slice(part.indexOf("=") + 1)));
      const folders = partitionBy.map((column, level) => {
        const value = values[level] === NULL_VALUE ? undefined : values[level]?.slice(1);
        if (value === "") emptied.add(column);
        return `${escaped(column)}=${value ? escaped(value).replace(LIKE_NULL, percent) : NULL_VALUE}`;
      });
      mkdirSync(path.join(to, ...folders), { recursive: true });
      const moved = [...folders, `${stem}-${i}.parquet`].join("/");
      renameSync(path.join(from, file), path.join(to, moved));
      return moved;
    });
  return { files, emptied: [...emptied] };
}

function escaped(text: string): string {
  return text.replace(ESCAPED, percent);
}

function percent(character: string): string {
  return `%${character.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`;
}
