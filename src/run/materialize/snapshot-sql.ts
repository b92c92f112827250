import type { Dialect } from "../../engines/dialect.ts";
import type { ModelConfig } from "../../project/model-config.ts";
import type { Column } from "../../support/rows.ts";

export interface SnapshotShape {
  readonly dialect: Dialect;
  /** Quoted `from` items. Both have every column of `data`; `stored` also has the history columns and `_deleted`. */
  readonly incoming: string;
  readonly stored: string;
  readonly data: readonly Column[];
  readonly key: readonly string[];
  readonly nullableKey: readonly string[];
  /** For the check strategy. */
  readonly compared: readonly string[];
  /** For the timestamp strategy. */
  readonly updatedAt?: string;
  readonly hardDeletes: NonNullable<ModelConfig["hard_deletes"]>;
  readonly marksDeleted: boolean;
  /** The run's clock value, as a timestamp in SQL. */
  readonly now: string;
}

/**
 * The rows that a snapshot writes: the current versions that it closes, and the versions that it opens.
 * A version never starts before the one before it, even if a clock was set back or `updated_at` lies in the future.
 */
export function snapshotSql(shape: SnapshotShape): string {
  const { dialect, incoming, stored, data, key, compared, updatedAt, hardDeletes, marksDeleted, now } = shape;
  const of = (alias: string, name: string): string => `${alias}.${dialect.identifier(name)}`;
  const list = (alias: string, names: readonly string[]): string => names.map((name) => of(alias, name)).join(", ");
  const sameKey = (a: string, b: string): string =>
    key
      .map((name) => `${of(a, name)} ${shape.nullableKey.includes(name) ? "is not distinct from" : "="} ${of(b, name)}`)
      .join(" and ");
  const timestamp = dialect.typeName("timestamp");
  const version = (alias: string, from: string, to: string, isDeleted: string): string =>
    `select ${list(
      alias,
      data.map(({ name }) => name),
    )}, ${from} as valid_from, cast(${to} as ${timestamp}) as valid_to, ${to === "null"} as is_current${marksDeleted ? `, ${isDeleted} as is_deleted` : ""}`;

  const differs = updatedAt
    ? `${of("n", updatedAt)} > ${of("l", updatedAt)} or ${of("l", updatedAt)} is null`
    : compared.map((name) => `${of("n", name)} is distinct from ${of("l", name)}`).join(" or ") || "false";
  const wished = updatedAt ? `cast(${of("n", updatedAt)} as ${timestamp})` : now;
  const floor = "coalesce(l.valid_to, l.valid_from)";
  const soonest = `case when ${now} > ${floor} then ${now} else ${floor} + interval '1 millisecond' end`;
  const vanished = `union all
  select ${list("l", key)}, ${soonest}, true from _latest as l
  where l.is_current and not l._deleted and not exists (select 1 from ${incoming} as n where ${sameKey("n", "l")})`;
  const closing = `from _latest as l join _moves as m on ${sameKey("l", "m")}`;

  return `with _latest as (
  select * from (
    select s.*, row_number() over (partition by ${list("s", key)} order by s.valid_from desc) as _recency from ${stored} as s
  ) as _ranked where _recency = 1
),
_moves as (
  select ${list("n", key)}, case when l.valid_from is null or ${wished} > ${floor} then ${wished} else ${soonest} end as _at, false as _vanished
  from ${incoming} as n left join _latest as l on ${sameKey("n", "l")}
  where l.valid_from is null or not l.is_current or l._deleted or ${differs}
  ${hardDeletes === "ignore" ? "" : vanished}
)
${version("l", "l.valid_from", "m._at", "l._deleted")} ${closing} where l.is_current
union all
${version("n", "m._at", "null", "false")} from ${incoming} as n join _moves as m on ${sameKey("n", "m")}
${hardDeletes === "new_record" ? `union all\n${version("l", "m._at", "null", "true")} ${closing} where m._vanished` : ""}`;
}
