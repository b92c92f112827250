import type { Node } from "../../compile/manifest.ts";
import type { Place } from "../../support/errors.ts";
import type { ChartSpec, ModelSpec } from "./dashboard-schema.ts";

export interface Dimension {
  readonly name: string;
  readonly label: string;
  /** Absent for a column of the model. */
  readonly sql?: string;
}

export type Metric = Readonly<ModelSpec["metrics"][string]> & { readonly name: string };

/** A model as one dashboard sees it. */
export interface Dataset {
  readonly node: Node;
  readonly time?: string;
  /** Latitude and longitude of a point, or of both ends of a line. Empty if it has no place. */
  readonly coordinates: readonly Dimension[];
  /** Every described column, then the computed ones. */
  readonly dimensions: readonly Dimension[];
  readonly metrics: readonly Metric[];
}

export interface Chart extends Readonly<Omit<ChartSpec, "by" | "series" | "metrics" | "pick" | "network">> {
  readonly place: Place;
  readonly dataset: Dataset;
  readonly by: readonly Dimension[];
  readonly series?: Dimension;
  readonly pick?: Dimension;
  readonly network?: Dataset;
  readonly metrics: readonly [Metric, ...Metric[]];
  readonly unit: string;
  readonly width: number;
}

export interface Filter {
  readonly title: string;
  /** Absent for a period filter. */
  readonly column?: string;
  /** What it acts on. The first offers the values. */
  readonly datasets: readonly Dataset[];
}

/** A definition whose every name is known to exist. */
export interface Dashboard {
  /** The file's name, without its extension. */
  readonly name: string;
  readonly title: string;
  readonly description?: string;
  readonly order: number;
  /** A dimension that all its models have. In Superset, the first model offers the values. */
  readonly pick?: Filter & { readonly column: string };
  readonly filters: readonly Filter[];
  readonly charts: readonly Chart[];
}
