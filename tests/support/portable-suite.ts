import { beforeAll, describe, expect, test } from "vitest";
import { makeProject } from "./project.ts";

const at = (text) => `"timestamp '${text}'"`;
const on = (text) => `"date '${text}'"`;
const nullAs = (type) => `(concat "cast(null as " (type "${type}") ")")`;

/** An expression and its value, as `headway query --format json` prints it. */
const EXPRESSIONS = [
  ["{{int_div 7 2}}", 3],
  ['{{int_div "-3 - 4" "1 + 1"}}', -3],
  ["{{ratio 1 3}}", 1 / 3],
  ["{{ratio 1 0}}", null],
  ['{{round_to "2.5"}}', 3],
  ['{{round_to "-2.5"}}', -3],
  ['{{round_to "0.125" 2}}', 0.13],
  ['cast({{round_to "-0.001" 2}} as {{type "text"}}) like \'-%\'', false],
  [`{{iso_weekday ${on("2025-10-12")}}}`, 7],
  [`{{iso_weekday ${at("2025-10-13 00:00:00")}}}`, 1],
  [`{{days_in_month ${on("2024-02-10")}}}`, 29],
  [`{{days_in_month ${on("2025-01-31")}}}`, 31],
  [`{{days_between ${on("2024-03-01")} ${on("2024-02-28")}}}`, -2],
  [`{{seconds_between ${at("2025-03-29 23:59:30")} ${at("2025-03-30 03:00:00")}}}`, 10_830],
  [`{{epoch_seconds ${at("2025-01-01 00:00:00.9")}}}`, 1_735_689_600],
  [`{{epoch_seconds ${at("1969-12-31 23:59:59.5")}}}`, -1],
  [`{{floor_timestamp ${at("2025-01-01 08:00:59.999")} 30}}`, "2025-01-01T08:00:30"],
  [`{{floor_timestamp ${at("1969-12-31 23:59:59")} 300}}`, "1969-12-31T23:55:00"],
  ["{{from_epoch 2200000000}}", "2039-09-18T23:06:40"],
  [`{{convert_zone ${at("2025-10-26 12:00:00")} "'Europe/' || 'Berlin'" "'Asia/Kolkata'"}}`, "2025-10-26T16:30:00"],
  [
    `{{hash_number "'1:a'"}} = {{hash_number "'1' || ':a'"}} and {{hash_number "'1:a'"}} <> {{hash_number "'a:1'"}}`,
    true,
  ],
  [`{{hash_number "'route_00 stop_02 x'"}} <> {{hash_number "'route_09 stop_09 x'"}}`, true],
  [`{{utc_to_local ${at("2025-10-26 00:30:00")} "Europe/Berlin"}}`, "2025-10-26T02:30:00"],
  [`{{utc_to_local ${at("2025-10-26 01:30:00")} "Europe/Berlin"}}`, "2025-10-26T02:30:00"],
  [`{{local_to_utc ${at("2025-10-26 01:59:00")} "Europe/Berlin"}}`, "2025-10-25T23:59:00"],
  [`{{local_to_utc ${at("2025-10-26 02:30:00")} "Europe/Berlin"}}`, "2025-10-26T01:30:00"],
  [`{{local_to_utc ${at("2025-03-30 01:30:00")} "Europe/Berlin"}}`, "2025-03-30T00:30:00"],
  [`{{local_to_utc ${at("2025-03-30 02:30:00")} "Europe/Berlin"}}`, "2025-03-30T01:30:00"],
  [String.raw`{{regexp_contains "'S 41.'" "[0-9]\.$"}}`, true],
  [String.raw`{{regexp_contains "'S 41x'" "[0-9]\.$"}}`, false],
  [`{{regexp_replace_all "'서울(1)역(2)'" "[(][0-9][)]"}}`, "서울역"],
  [String.raw`{{regexp_replace_all "'a-b'" "(-)" "$1\1'"}}`, String.raw`a$1\1'b`],
  [`{{byte_order "'Z'"}} < 'a'`, true],
  // printf '2:ab0:-2:1210:2025-01-31' | md5sum
  [`{{surrogate_key (list "'ab'" "''" ${nullAs("text")} 12 ${on("2025-01-31")})}}`, "f0e15b8a40e8276961c35eac620a7c7b"],
  // printf 'ab--_dbt_utils_surrogate_key_null_-12' | md5sum
  [`{{generate_surrogate_key (list "'ab'" "''" ${nullAs("text")} 12)}}`, "e1ecc8fef65a88976bf2af4464863382"],
  // A quarter and a half of a great circle of radius 6,371,008.8 m.
  ["{{round_to (great_circle_metres 0 0 45 90)}}", 10_007_557],
  ["{{round_to (great_circle_metres 60 25 -60 -155)}}", 20_015_114],
  [`{{great_circle_metres 0 0 0 ${nullAs("double")}}}`, null],
  // What docs/portable-sql.md says needs no macro.
  ["cast(extract(hour from timestamp '2025-01-31 08:30:00') as integer)", 8],
  ["cast(date_trunc('month', date '2025-01-31') as date)", "2025-01-01"],
  ["cast(date_trunc('hour', timestamp '2025-01-31 08:30:00') as timestamp)", "2025-01-31T08:00:00"],
  ["make_date(2024, 2, 28) + 2", "2024-03-01"],
  ["make_timestamp(2025, 3, 30, 1, 59, 30) + 45 * interval '1' second", "2025-03-30T02:00:15"],
  ["split_part('a/b/c', '/', -1)", "c"],
  ["greatest(1, cast(null as integer))", 1],
];

const MODELS = {
  "models/expressions.sql": `select\n${EXPRESSIONS.map(([sql], i) => `${sql} as value_${i}`).join(",\n")}`,
  "models/texts.sql": "select * from (values (1, 'b|Ä||Z|b'), (2, ''), (3, null), (4, 'a.b')) as v (id, path)",
  "models/pieces.sql": '{{split_rows (ref "texts") "path" "|"}}',
  "models/lists.sql":
    'select id, {{sorted_list "nullif(piece, \'a.b\')" "+"}} as list from {{ref "pieces"}} group by id',
  "models/counted.sql": 'select id, {{series 3 "id"}} as n from {{ref "texts"}}',
};

/** Checks the value of every macro in macros/portable/ on one entry of `ENGINES`, in a project without macros. */
export function portableSuite(engine) {
  describe(`portable macros on ${engine.name}`, () => {
    let project;
    let values;
    beforeAll(async () => {
      project = makeProject(MODELS, await engine.target());

      await project.ok("run");
      [values] = await project.rows("select * from expressions");
    });

    test.each(EXPRESSIONS.map(([sql, value], i) => [sql, value, i]))("%s is %j", (_, value, i) => {
      expect(values[i]).toBe(value);
    });

    test("split_rows numbers the pieces, keeps empty ones, and gives no row for empty or null text", async () => {
      expect(await project.rows("select id, piece_number, piece from pieces order by 1, 2")).toEqual([
        [1, 1, "b"],
        [1, 2, "Ä"],
        [1, 3, ""],
        [1, 4, "Z"],
        [1, 5, "b"],
        [4, 1, "a.b"],
      ]);
    });

    test("sorted_list joins distinct texts in byte order, and is null for none", async () => {
      expect(await project.rows("select list from lists order by id")).toEqual([["+Z+b+Ä"], [null]]);
    });

    test("unpivot gives a row for each column, and keeps nulls", async () => {
      const long = '{{unpivot (ref "texts") "id, path" keep="id" cast_to="text"}}';
      expect(await project.rows(`select * from (${long}) as l where id > 2 order by 1, 2`)).toEqual([
        [3, "id", "3"],
        [3, "path", null],
        [4, "id", "4"],
        [4, "path", "a.b"],
      ]);
    });

    test("date_spine starts at the start, stops before the end, and keeps the day of the month", async () => {
      const spines = [
        ["minute", "2025-01-01 23:58:00", "2025-01-03", 1442, "2025-01-02T23:59:00"],
        ["hour", "2025-03-30", "2025-03-31 00:30:00", 25, "2025-03-31T00:00:00"],
        ["day", "2024-02-27", "2024-03-01", 3, "2024-02-29T00:00:00"],
        ["day", "2024-03-01", "2024-02-27", 0, null],
        ["week", "2025-01-06", "2025-01-21", 3, "2025-01-20T00:00:00"],
        ["month", "2025-01-31", "2025-04-01", 3, "2025-03-31T00:00:00"],
        ["year", "2000-01-01", "2025-01-02", 26, "2025-01-01T00:00:00"],
      ];
      const selects = spines.map(
        ([part, start, end], i) =>
          `select ${i} as i, count(*) as n, cast(max(date_${part}) as timestamp) as last_at from ({{date_spine "${part}" "'${start}'" "'${end}'"}}) as s`,
      );
      expect(await project.rows(`${selects.join(" union all ")} order by 1`)).toEqual(
        spines.map(([, , , count, last], i) => [i, count, last]),
      );
    });

    test("series includes both ends and never counts down", async () => {
      expect(await project.rows("select id, n from counted order by 1, 2")).toEqual([
        [3, 3],
        [4, 3],
        [4, 4],
      ]);
    });
  });
}
