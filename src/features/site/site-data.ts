// What the page holds. The browser code imports this file, so it imports only types that import nothing.
import type { MapClass } from "../dashboards/map-classes.ts";

export interface SiteTest {
  readonly id: string;
  readonly kind: "data" | "unit" | "freshness";
  /** Absent if it has not run on this warehouse. */
  readonly status?: "pass" | "warn" | "fail" | "error";
  readonly detail?: string;
}

export interface SiteColumn {
  readonly name: string;
  readonly type?: string;
  readonly description?: string;
  /** The columns that it is made from. Absent if they are not known. */
  readonly inputs?: readonly { readonly model: string; readonly column: string }[];
  readonly charts?: readonly { readonly dashboard: string; readonly chart: string }[];
}

export interface SiteNode {
  readonly id: string;
  readonly name: string;
  readonly kind: "source" | "seed" | "model";
  /** `source`, `seed`, or a model's materialization. */
  readonly form: string;
  /** It is meant for readers, as marts are. */
  readonly isMart: boolean;
  readonly relation: string;
  readonly file: string;
  readonly description?: string;
  readonly areas: readonly string[];
  readonly parents: readonly string[];
  readonly columns: readonly SiteColumn[];
  /** Why the inputs of its columns are not known. */
  readonly untraced?: string;
  readonly tests: readonly SiteTest[];
  readonly published: boolean;
  /** Its SQL or settings were edited after it was built. */
  readonly isEdited: boolean;
  readonly rows?: number;
  readonly builtAt?: string;
  readonly seconds?: number;
  /** Why the last run could not build it. */
  readonly failure?: string;
  readonly sourceSql?: string;
  readonly compiledSql?: string;
}

export interface SitePicker {
  readonly label: string;
  /** Says so, if it does not offer every value. */
  readonly note?: string;
}

export interface SiteMetric {
  readonly label: string;
  readonly format: "integer" | "decimal" | "percent" | "clock";
}

export type SiteRow = readonly (string | null)[];

/** Many rows are packed: their JSON, deflated, in Base64. The page unpacks only those that it shows. */
export type StoredRows = readonly SiteRow[] | string;

export interface SiteChart<Rows = readonly SiteRow[]> {
  readonly title: string;
  readonly description?: string;
  readonly type: "line" | "bar" | "heatmap" | "pie" | "table" | "number" | "map" | "time_distance";
  readonly width: number;
  readonly model: string;
  readonly unit: string;
  readonly stack?: boolean;
  readonly isRanked: boolean;
  readonly isOverTime: boolean;
  /** The labels of the rows' leading cells. They are `by`, then `series` or the coordinates. */
  readonly dimensions: readonly string[];
  readonly metrics: readonly [SiteMetric, ...SiteMetric[]];
  readonly rows: Rows;
  readonly map?: { readonly isLines: boolean; readonly classes: readonly MapClass[] };
  /** The coordinates of the points or lines under a map. */
  readonly network?: Rows;
  /** A chart stands here once for each value of the dashboard's picker, and of its own. */
  readonly dashboardValue?: string;
  readonly value?: string;
  readonly picker?: SitePicker;
  readonly isFailed?: boolean;
  /** Why there are no rows, or not all. */
  readonly note?: string;
}

export interface SiteDashboard {
  readonly name: string;
  readonly title: string;
  readonly description?: string;
  readonly picker?: SitePicker;
  readonly charts: readonly SiteChart<StoredRows>[];
}

export interface SiteData {
  readonly project: string;
  readonly target: string;
  readonly writtenAt: string;
  /** The warehouse was built from the synthetic sample. */
  readonly isSample: boolean;
  /** What a reader should know before trusting the page. */
  readonly notice?: string;
  readonly nodes: readonly SiteNode[];
  readonly dashboards: readonly SiteDashboard[];
}
