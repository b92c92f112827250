import { Duckdb } from "../../embedded/duckdb.ts";
import { pureFunctions as pureOnDuckdb } from "../../embedded/pure-functions.ts";
import type { SparkPool } from "./pool.ts";

/** Pure functions that DuckDB does not have. */
const SPARK_ONLY = `add_months array_join array_max array_min array_union collect_list collect_set convert_timezone
  date_format div explode explode_outer from_utc_timestamp get_json_object initcap inline months_between named_struct
  nvl percentile percentile_approx pmod posexplode posexplode_outer regexp_like sequence size sort_array stack struct
  timestamp_seconds to_date to_timestamp_ntz to_utc_timestamp transform try_divide unix_micros unix_millis unix_seconds
  xxhash64`.split(/\s+/);

/** Spark lists its own functions, but not which are pure. So that is taken from DuckDB's function of the same name. */
export async function sparkPureFunctions(pool: SparkPool, names: readonly string[]): Promise<string[]> {
  const own = new Set((await pool.run("show system functions")).map(([name]) => name));
  const duckdb = await Duckdb.open();
  const pure = await pureOnDuckdb(duckdb, names).finally(() => duckdb.close());
  return names.filter((name) => own.has(name) && (pure.includes(name) || SPARK_ONLY.includes(name)));
}
