export type Materialization = "view" | "table" | "ephemeral" | "incremental" | "snapshot";

/** A model's or seed's settings, after folder defaults, YAML and `{{config}}` are merged. */
export interface ModelConfig {
  readonly materialized: Materialization;
  readonly schema: string;
  readonly alias?: string;
  readonly enabled: boolean;
  readonly tags: readonly string[];
  /** Shipped by `headway publish`. Defaults to true in the schema `marts`. */
  readonly publish?: boolean;
  readonly volatile?: boolean;
  readonly row_wise?: boolean;
  readonly primary_key?: readonly string[];
  readonly indexes?: readonly { readonly columns: readonly string[]; readonly unique?: boolean }[];
  readonly grants?: Readonly<Record<string, readonly string[]>>;
  readonly nested_loops?: boolean;
  readonly partition_by?: readonly string[];
  readonly partitions_per_batch?: number;
  /** Hive partitions for `headway export`. */
  readonly export_partition_by?: readonly string[];
  readonly unique_key?: readonly string[];
  readonly strategy?: "append" | "merge" | "partitions" | "check" | "timestamp";
  readonly full_refresh?: boolean;
  readonly on_schema_change?: "fail" | "append_new_columns" | "sync_all_columns";
  /** In days. */
  readonly retain?: number;
  readonly retain_by?: string;
  readonly check_cols?: readonly string[];
  readonly updated_at?: string;
  readonly hard_deletes?: "ignore" | "invalidate" | "new_record";
  readonly separator?: string;
  readonly null_values?: readonly string[];
}
