// The parts of DuckDB's `json_serialize_sql` that lineage reads. That tree is DuckDB's own, so its version is pinned.

export interface Statement {
  readonly node: Query;
}

export interface Query {
  readonly type: string;
  readonly cte_map?: { readonly map?: readonly { readonly key: string; readonly value: Cte }[] };
  readonly select_list?: readonly Expression[];
  readonly from_table?: TableRef;
  readonly setop_type?: string;
  readonly left?: Query;
  readonly right?: Query;
  readonly cte_name?: string;
  readonly aliases?: readonly string[];
}

interface Cte {
  readonly aliases?: readonly string[];
  readonly query: Statement;
}

export interface TableRef {
  readonly type: string;
  readonly alias?: string;
  readonly column_name_alias?: readonly string[];
  readonly schema_name?: string;
  readonly table_name?: string;
  readonly subquery?: Statement;
  readonly function?: Expression;
  readonly values?: readonly (readonly Expression[])[];
  readonly left?: TableRef;
  readonly right?: TableRef;
  readonly join_type?: string;
  readonly ref_type?: string;
  readonly using_columns?: readonly string[];
}

export interface Expression {
  readonly class?: string;
  readonly alias?: string;
  readonly column_names?: readonly string[];
  readonly function_name?: string;
  readonly subquery?: Statement;
  readonly subquery_type?: string;
  readonly child?: Expression;
  /** Of a lambda: its parameters and its body. */
  readonly lhs?: Expression;
  readonly expr?: Expression;
  /** The rest are of a star. */
  readonly relation_name?: string;
  readonly columns?: boolean;
  readonly exclude_list?: readonly string[];
  readonly qualified_exclude_list?: readonly { readonly table?: string; readonly column: string }[];
  readonly replace_list?: readonly { readonly key: string; readonly value: Expression }[];
  readonly rename_list?: readonly {
    readonly key: { readonly table?: string; readonly column: string };
    readonly value: string;
  }[];
}
