import {
  type ColumnRef,
  distinct,
  isSame,
  named,
  type Output,
  resolveName,
  type Scope,
  type Table,
  Untraceable,
} from "./scope.ts";
import type { Expression, Query, TableRef } from "./syntax-tree.ts";

interface Context {
  /** A table that is not a common table expression. */
  table(name: string, schema?: string): Table;
  /** By name, in lower case. Each is traced only if it is read. */
  readonly ctes: ReadonlyMap<string, () => readonly Output[]>;
  readonly outer?: Scope;
}

const NO_TABLES: Scope = { tables: [], columns: [] };

/** A query's columns, each with the columns that its value is made from. Those that only pick rows do not count. */
export function traceQuery(query: Query, given: Context): readonly Output[] {
  const context = withCtes(query, given);
  if (query.type === "SELECT_NODE") return traceSelect(query, context);
  const { left, right, cte_name } = query;
  if (!left || !right) throw new Untraceable("it has a kind of query that cannot be traced");
  let columns = renamed(traceQuery(left, context), query.aliases);
  if (!cte_name) return combined(columns, traceQuery(right, context), query.setop_type);
  // Each round of a recursive expression may carry an input into one more column.
  for (const _ of columns) {
    const ctes = new Map(context.ctes).set(cte_name.toLowerCase(), () => columns);
    columns = combined(columns, traceQuery(right, { ...context, ctes }));
  }
  return columns;
}

function withCtes({ cte_map }: Query, given: Context): Context {
  let context = given;
  for (const { key, value } of cte_map?.map ?? []) {
    const before = context;
    let columns: readonly Output[] | undefined;
    const trace = (): readonly Output[] => {
      columns ??= renamed(traceQuery(value.query.node, before), value.aliases);
      return columns;
    };
    context = { ...context, ctes: new Map(context.ctes).set(key.toLowerCase(), trace) };
  }
  return context;
}

function renamed(columns: readonly Output[], names: readonly string[] = []): readonly Output[] {
  return columns.map((column, i) => ({ ...column, name: names[i] ?? column.name }));
}

function combined(left: readonly Output[], right: readonly Output[], operation?: string): readonly Output[] {
  if (operation === "EXCEPT") return left;
  const isByName = operation === "UNION_BY_NAME";
  if (!isByName && left.length !== right.length) throw new Untraceable("the sides of a union differ in their columns");
  const both = left.map(({ name, inputs }, i) => ({
    name,
    inputs: distinct([...inputs, ...((isByName ? named(right, name) : right[i])?.inputs ?? [])]),
  }));
  return isByName ? [...both, ...right.filter(({ name }) => !named(left, name))] : both;
}

function traceSelect({ select_list = [], from_table }: Query, context: Context): Output[] {
  const earlier: Output[] = [];
  const scope = { ...(from_table ? traceFrom(from_table, context) : NO_TABLES), earlier, outer: context.outer };
  for (const item of select_list) {
    if (item.class === "STAR") earlier.push(...expandStar(item, scope, context));
    else
      earlier.push({
        name: item.alias ?? item.column_names?.at(-1) ?? "",
        inputs: distinct(inputsOf(item, scope, context)),
      });
  }
  return earlier;
}

function expandStar(star: Expression, scope: Scope, context: Context): Output[] {
  const { relation_name, exclude_list = [], replace_list = [], rename_list = [] } = star;
  if (star.columns || star.expr || star.qualified_exclude_list || rename_list.some(({ key }) => key.table))
    throw new Untraceable("it picks columns in a way that cannot be traced");
  const tables = scope.tables.filter(({ alias }) => !relation_name || isSame(alias, relation_name));
  if (!tables.length || tables.some(({ other }) => other))
    throw new Untraceable("it selects * from a table whose columns are not known");
  return (relation_name ? tables.flatMap(({ columns }) => columns) : scope.columns)
    .filter(({ name }) => !exclude_list.some((excluded) => isSame(excluded, name)))
    .map(({ name, inputs }) => {
      const replacement = replace_list.find(({ key }) => isSame(key, name))?.value;
      return {
        name: rename_list.find(({ key }) => isSame(key.column, name))?.value ?? name,
        inputs: replacement ? distinct(inputsOf(replacement, scope, context)) : inputs,
      };
    });
}

function inputsOf(value: unknown, scope: Scope, context: Context): readonly ColumnRef[] {
  if (typeof value !== "object" || value === null) return [];
  const expression = value as Expression;
  const { class: kind, column_names = [], subquery, lhs, expr } = expression;
  if (kind === "COLUMN_REF") return resolveName(column_names, scope);
  if (kind === "POSITIONAL_REFERENCE") throw new Untraceable("it names a column by its position");
  if (kind === "STAR") return expandStar(expression, scope, context).flatMap(({ inputs }) => inputs);
  if (subquery) {
    const columns =
      expression.subquery_type === "EXISTS" ? [] : traceQuery(subquery.node, { ...context, outer: scope });
    return [...inputsOf(expression.child, scope, context), ...columns.flatMap(({ inputs }) => inputs)];
  }
  // With a constant on its right, the arrow reads JSON.
  if (kind === "LAMBDA" && expr?.class !== "CONSTANT") {
    const parameters = namesIn(lhs).map((name) => ({ name, inputs: [] }));
    return inputsOf(expr, { tables: [], columns: parameters, outer: scope }, context);
  }
  return Object.values(value).flatMap((child) => inputsOf(child, scope, context));
}

function namesIn(value: unknown): string[] {
  if (typeof value !== "object" || value === null) return [];
  return (value as Expression).column_names?.slice(-1) ?? Object.values(value).flatMap(namesIn);
}

function traceFrom(from: TableRef, context: Context): Scope {
  if (from.type === "EMPTY") return NO_TABLES;
  if (from.left && from.right) return traceJoin(from, from.left, from.right, context);
  const found = tableOf(from, context);
  if (found.other && from.column_name_alias) throw new Untraceable("it renames columns that are not known");
  const table = { ...found, alias: from.alias ?? found.alias, columns: renamed(found.columns, from.column_name_alias) };
  return { tables: [table], columns: table.columns };
}

function tableOf(from: TableRef, context: Context): Table {
  const { table_name, schema_name, subquery, values } = from;
  const inputsIn = (value: unknown): ColumnRef[] => distinct(inputsOf(value, context.outer ?? NO_TABLES, context));
  if (from.type === "BASE_TABLE" && table_name) {
    const cte = schema_name ? undefined : context.ctes.get(table_name.toLowerCase());
    return cte ? { alias: table_name, columns: cte() } : context.table(table_name, schema_name);
  }
  if (from.type === "SUBQUERY" && subquery) return { columns: traceQuery(subquery.node, context) };
  if (values)
    return {
      columns: (values[0] ?? []).map((_, i) => ({ name: `col${i}`, inputs: inputsIn(values.map((row) => row[i])) })),
    };
  if (!from.function) throw new Untraceable(`it has a ${from.type.toLowerCase()}, which cannot be traced`);
  const { function_name: alias = "" } = from.function;
  if (/^read_|_scan$|^query/.test(alias)) return context.table(`${alias}(…)`);
  // Each column of a table function is made from all its arguments.
  const inputs = inputsIn(from.function);
  const columns = from.column_name_alias?.map((name) => ({ name, inputs }));
  return columns ? { alias, columns } : { alias, columns: [], other: () => inputs };
}

function traceJoin(join: TableRef, leftRef: TableRef, rightRef: TableRef, context: Context): Scope {
  const left = traceFrom(leftRef, context);
  if (join.join_type === "SEMI" || join.join_type === "ANTI") return left;
  // A lateral item reads what stands to its left.
  const right = traceFrom(rightRef, { ...context, outer: { ...left, outer: context.outer } });
  const tables = [...left.tables, ...right.tables];
  const isNatural = join.ref_type === "NATURAL";
  if (join.alias || (isNatural && tables.some(({ other }) => other)))
    throw new Untraceable("it has a join that cannot be traced");
  const shared = isNatural
    ? left.columns.map(({ name }) => name).filter((name) => named(right.columns, name))
    : (join.using_columns ?? []);
  const sides = { LEFT: [left], RIGHT: [right] }[join.join_type ?? ""] ?? [left, right];
  const merged = shared.map((name) => ({ name, inputs: distinct(sides.flatMap((side) => resolveName([name], side))) }));
  const columns = [
    ...left.columns.map((column) => named(merged, column.name) ?? column),
    ...merged.filter(({ name }) => !named(left.columns, name)),
    ...right.columns.filter(({ name }) => !named(merged, name)),
  ];
  return { tables, columns };
}
