// One piece of work, written for three tools: 20 layers of 50 tables of 100 rows, each joining two of the layer before.
import { writeFiles } from "../../scripts/write-files.ts";

const LAYERS = 20;
const WIDTH = 50;
const nameOf = (layer: number, index: number): string => `m_${layer}_${index % WIDTH}`;

interface Model {
  readonly name: string;
  select(ref: (name: string) => string): string;
}

const LAYERED: readonly (readonly Model[])[] = Array.from({ length: LAYERS }, (_, layer) =>
  Array.from({ length: WIDTH }, (_, i) => ({
    name: nameOf(layer, i),
    select: (ref: (name: string) => string) =>
      layer === 0
        ? `select id, id * ${i + 1} as amount\nfrom range(100) as r (id)\n`
        : `select a.id, (a.amount + 2 * b.amount) % 1000003 as amount\nfrom ${ref(nameOf(layer - 1, i))} as a\njoin ${ref(nameOf(layer - 1, i + 1))} as b on b.id = a.id\n`,
  })),
);

export const LEAF_FILE = `models/layer_${LAYERS - 1}/${nameOf(LAYERS - 1, 0)}.sql`;

/** One number that depends on every table. */
export function checksumSql(schema: string): string {
  const last = Array.from(
    { length: WIDTH },
    (_, i) => `select amount * ${i + 1} as amount from ${schema}.${nameOf(LAYERS - 1, i)}`,
  );
  return `select sum(amount) from (${last.join(" union all ")})`;
}

export function writeHeadway(folder: string): void {
  writeFiles(folder, {
    "project.yml": "name: wide\nmodels:\n  +materialized: table\n",
    ...withYamlTests((name) => `{{ref "${name}"}}`),
  });
}

export function writeDbt(folder: string): void {
  writeFiles(folder, {
    "dbt_project.yml":
      "name: wide\nprofile: wide\nflags:\n  send_anonymous_usage_stats: false\nmodels:\n  +materialized: table\n",
    "profiles.yml":
      "wide:\n  target: dev\n  outputs:\n    dev: { type: duckdb, path: target/data.duckdb, threads: 2 }\n",
    ...withYamlTests((name) => `{{ ref('${name}') }}`),
  });
}

export function writeSqlmesh(folder: string): void {
  const config = `gateways:
  local:
    connection: { type: duckdb, database: target/data.duckdb }
model_defaults: { dialect: duckdb }
disable_anonymized_analytics: true
`;
  const audits = "audits (unique_values(columns := (id)), not_null(columns := (id)))";
  const models = LAYERED.flat().map(
    ({ name, select }) =>
      [
        `models/${name}.sql`,
        `MODEL (name wide.${name}, kind FULL, ${audits});\n${select((ref) => `wide.${ref}`)}`,
      ] as const,
  );
  writeFiles(folder, { "config.yaml": config, ...Object.fromEntries(models) });
}

/** Headway and dbt read the same YAML: one file a layer, and two tests a model. */
function withYamlTests(ref: (name: string) => string): Record<string, string> {
  const entry = ({ name }: Model): string =>
    `  - name: ${name}\n    columns:\n      - name: id\n        data_tests: [unique, not_null]\n`;
  const files = LAYERED.flatMap((models, layer) => [
    [`models/layer_${layer}/schema.yml`, `version: 2\nmodels:\n${models.map(entry).join("")}`] as const,
    ...models.map(({ name, select }) => [`models/layer_${layer}/${name}.sql`, select(ref)] as const),
  ]);
  return Object.fromEntries(files);
}
