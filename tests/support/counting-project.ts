import { expect } from "vitest";
import { makeProject } from "./project.ts";

const FILES = {
  "project.yml": "name: counting\ndata: data\nmodels:\n  +schema: marts\n  +materialized: table\n",
  "models/properties.yml": `
sources:
  - name: drop
    tables:
      - { name: numbers, files: "*.csv", columns: [{ name: n, data_type: integer }] }
models:
  - name: wide
    columns: [{ name: id, tests: [unique, not_null] }]
`,
  "models/appended.sql": `{{config materialized="incremental"}}
    select n from {{#if is_incremental}} {{changes (source "drop" "numbers")}} {{else}} {{source "drop" "numbers"}} {{/if}} as s`,
  "models/latest.sql": 'select max(n) as n from {{ref "appended"}}',
  "models/wide.sql": `{{config primary_key="id"}}
    select id, n from {{ref "latest"}}, generate_series(1, 5000) as ids (id)`,
  "models/shown.sql": '{{config materialized="view"}} select min(n) as n from {{ref "wide"}}',
};

/** Each of these is the number of the last file that was published. */
export const COUNTS = `select (select n from marts.shown), (select max(n) from marts.wide), (select n from marts.latest),
  (select count(*) from marts.appended), (select max(n) from marts.appended)`;

/**
 * A project with a source, an incremental model, tables and a view, in which a mixture of two runs shows at once.
 * `arrive()` adds the next file and gives its number.
 */
export function countingProject(target, moreFiles = {}) {
  const project = makeProject({ ...FILES, ...moreFiles }, target);
  let files = 0;
  const arrive = () => {
    project.write({ [`data/${++files}.csv`]: `n\n${files}\n` });
    return files;
  };
  arrive();
  return { ...project, arrive };
}

/** The one number on which all the marts agree. */
export async function publishedCount({ rows }) {
  const [counts] = await rows(COUNTS);
  expect(counts).toEqual(counts.map(() => counts[0]));
  return Number(counts[0]);
}
