import { isMaterialized, type ModelNode } from "../compile/manifest.ts";
import { generated } from "../compile/sql/fill-sql.ts";
import type { Workspace } from "../compile/workspace.ts";
import { quoteNames, quoteRelation, type Relation, relationKey, relationName } from "../engines/dialect.ts";
import { type Change, columnsOf, type Engine, type Reader, type StateEntry } from "../engines/engine.ts";
import { withEngine } from "../engines/open.ts";
import { refuseEnvironment } from "../project/environment.ts";
import { readProjectState } from "../state/project-state.ts";
import { type Built, builtEntry, FORMAT_ENTRY, publishedAs, type State } from "../state/state.ts";
import { didYouMean } from "../support/did-you-mean.ts";
import { HeadwayError, UsageError } from "../support/errors.ts";
import { plural } from "../support/plural.ts";
import { type Column, storedName } from "../support/rows.ts";
import { builtAs } from "./decide.ts";
import { checkKey, namedColumns, refuseRepeatedKeys } from "./materialize/keys.ts";
import { countRows } from "./materialize/row-counts.ts";
import { startRecorder } from "./recorder.ts";
import { stageQuery, startStaging } from "./staging.ts";

export interface AdoptOptions {
  /** The table, as `schema.name`, if it is not where the model lands. It is copied, and stays as it is. */
  readonly from?: string;
  readonly signal?: AbortSignal;
}

export interface Adopted {
  readonly relation: Relation;
  readonly rows: number;
  /** Where the table as it was can still be found. */
  readonly original?: Relation;
}

/** Takes over an existing table, with its rows, as an incremental model or snapshot. The next run extends it. */
export async function adopt(workspace: Workspace, name: string, { from, signal }: AdoptOptions = {}): Promise<Adopted> {
  refuseEnvironment(workspace.target, "adopt");
  const ids = workspace.manifest.nodes.map(({ id }) => id);
  const node = workspace.manifest.nodes.find(({ id }) => id === name);
  if (!node) throw new UsageError({ message: `unknown model "${name}"`, hint: didYouMean(name, ids) });
  const { place, relation } = node;
  if (!isMaterialized(node, "incremental", "snapshot"))
    throw new UsageError({
      place,
      message: "only an incremental model or a snapshot keeps rows, and so can adopt a table",
    });

  const adoptWith = async (engine: Engine): Promise<Adopted> => {
    const state = await readProjectState(workspace, engine);
    const table = tableToAdopt(node, from, state);
    const staging = startStaging({ ...startRecorder(workspace, "run"), workspace, engine, state, signal });
    await engine.clearWork();
    try {
      await engine.prepare([relation.schema]);
      const isSnapshot = node.config.materialized === "snapshot";
      const list = isSnapshot ? historyList(engine, table, await columnsOf(engine, table)) : "*";
      const query = generated(`select ${list} from ${quoteRelation(engine.dialect, table)}`);
      const staged = await stageQuery(staging, query, { of: relation, metadata: {} });
      const columns = await columnsOf(engine, staged);
      const uniqueKey = isSnapshot ? await checkVersions(engine, node, staged, columns) : undefined;
      if (!isSnapshot) await checkKey(engine, node, staged, columns);
      const [rows = 0] = await countRows(engine, [staged]);
      const record: Built = {
        project: workspace.name,
        id: node.id,
        relation,
        as: builtAs(node),
        version: staging.version,
        ...staging.before.logicOf(node),
        logicHash: node.logicHash,
        // The next run applies the descriptions, keys and grants.
        metadataHash: "",
        inputs: {},
        builtAt: staging.startedAt,
        seconds: 0,
        rows,
        holdsHistory: true,
        isAdopted: true,
        uniqueKey,
      };
      const entries = [FORMAT_ENTRY, ...[...state.migrated, record].map((each) => builtEntry(each.relation, each))];
      const original = await replace(engine, table, { kind: "table", relation, staged, metadata: {} }, entries);
      return { relation, rows, original };
    } finally {
      await engine.clearWork().catch(() => undefined);
    }
  };
  return withEngine(workspace.target, adoptWith, signal);
}

function tableToAdopt({ relation, place }: ModelNode, from: string | undefined, state: State): Relation {
  const refuse = (message: string, hint?: string): never => {
    throw new UsageError({ place, message, hint });
  };
  const own = relationName(relation);
  if (publishedAs(state, relation))
    refuse(`Headway has already built ${own}`, "To adopt another table in its place, drop it first.");
  const wanted = from === undefined ? own : from.includes(".") ? from : `main.${from}`;
  const found =
    state.existing.get(wanted.toLowerCase()) ??
    refuse(
      `there is no table ${wanted} to adopt`,
      didYouMean(wanted, state.existing.keys()) ?? "Name it with --from SCHEMA.TABLE.",
    );
  const isInPlace = relationKey(found) === relationKey(relation);
  if (!isInPlace && state.existing.has(relationKey(relation)))
    refuse(`${own} exists already`, "Adopt that table, or rename it.");
  if (isInPlace && found.kind === "view") refuse(`${own} is a view`, "Rename it, and then name it with --from.");
  return { schema: found.schema, name: found.name };
}

/** A select list that ends in a snapshot's history columns. dbt's other columns stay, as ordinary ones. */
function historyList({ dialect }: Reader, table: Relation, columns: readonly Column[]): string {
  const prefix = storedName("dbt_valid_from", columns) ? "dbt_" : "";
  const [from, to, isDeleted] = ["valid_from", "valid_to", "is_deleted"].map((name) =>
    storedName(prefix + name, columns),
  );
  if (!from || !to) {
    const message = `${relationName(table)} has no dbt_valid_from and dbt_valid_to, and no valid_from and valid_to`;
    throw new HeadwayError({ message, hint: "Without them, its rows are not the history of a snapshot." });
  }
  // Without the prefix, only a last `is_deleted` is the snapshot's own.
  const mark = prefix || columns.at(-1)?.name === isDeleted ? isDeleted : undefined;
  const replaced = [from, to, mark, prefix ? undefined : storedName("is_current", columns)];
  const data = columns.map(({ name }) => name).filter((name) => !replaced.includes(name));
  const clash = data.find(
    (name) => /^(valid_from|valid_to|is_current)$/i.test(name) || (mark && /^is_deleted$/i.test(name)),
  );
  if (clash)
    throw new HeadwayError({
      message: `a snapshot adds the column ${clash} itself`,
      hint: `Rename it in ${relationName(table)}.`,
    });
  const moment = (sql: string): string => `cast(${sql} as ${dialect.typeName("timestamp")})`;
  // With `dbt_valid_to_current`, a current version ends in the year 9999.
  const end = `case when ${moment(dialect.identifier(to))} < ${moment("'9999-01-01'")} then ${moment(dialect.identifier(to))} end`;
  const marks = mark ? `, cast(${dialect.identifier(mark)} as boolean) as is_deleted` : "";
  return `${quoteNames(dialect, data)}, ${moment(dialect.identifier(from))} as valid_from, ${end} as valid_to, (${end}) is null as is_current${marks}`;
}

/** Refuses a history that a snapshot could not continue. Gives its key. */
async function checkVersions(
  reader: Reader,
  node: ModelNode,
  rows: Relation,
  columns: readonly Column[],
): Promise<string[]> {
  const key = namedColumns(node, "unique_key", node.config.unique_key ?? [], columns);
  await refuseRepeatedKeys(reader, node, rows, [...key, "valid_from"]);
  const list = quoteNames(reader.dialect, key);
  const { rows: faulty } = await reader.query(
    `select ${list}, count(*) over () from ${quoteRelation(reader.dialect, rows)} group by ${list}
    having count(valid_from) < count(*) or min(case when is_current then valid_from end) < max(valid_from)
    order by ${list} limit 1`,
  );
  const [first] = faulty;
  if (!first) return key;
  const example = key.map((name, i) => `${name}=${first[i]}`).join(", ");
  throw new HeadwayError({
    place: node.place,
    message: `for ${plural(Number(first.at(-1)), "key")}, such as ${example}, a version has no start, or is open although a later one exists`,
    hint: "Mend those rows, or the unique_key. The table was left as it is.",
  });
}

/** Publishes the copy. Gives the name that the adopted table has afterwards, unless the copy has replaced it. */
async function replace(
  engine: Engine,
  table: Relation,
  change: Change,
  entries: readonly StateEntry[],
): Promise<Relation | undefined> {
  const isInPlace = relationKey(table) === relationKey(change.relation);
  const aside = isInPlace && engine.renameTable ? { ...table, name: `${table.name}_before_headway` } : undefined;
  if (aside) await engine.renameTable?.(table, aside);
  try {
    await engine.publish([change], entries);
  } catch (error) {
    if (aside) await engine.renameTable?.(aside, table).catch(() => undefined);
    throw error;
  }
  return isInPlace ? aside : table;
}
