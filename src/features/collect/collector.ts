import type * as z from "zod";
import type { httpFields, mqttFields } from "./collector-fields.ts";

export type MqttCollector = z.output<typeof mqttFields> & { readonly type: "mqtt" };

export type HttpCollector = z.output<typeof httpFields> & {
  readonly type: "http";
  /** What one round asks for, one request (or several pages) each. */
  readonly items: readonly string[];
  readonly api: Api;
};

export type Collector = MqttCollector | HttpCollector;

/** The rules of one HTTP API. */
export interface Api {
  /** The envelope's `source`, where the collector's name and the item do not say enough. */
  source?(item: string): string;
  /** Whether `pageUrl` can ask for more than the first page. */
  isPaged(item: string): boolean;
  /** Where the rows after the first `received` are. `key` is ready for a URL. */
  pageUrl(page: { readonly key: string; readonly item: string; readonly received: number }): string;
  /** Judges the body of a reply that came with a success status. */
  read(body: unknown): ApiPage | Refusal;
}

export interface ApiPage {
  readonly rows: readonly unknown[];
  /** The rows on all pages, if the API says. */
  readonly total?: number;
}

export interface Refusal {
  /** A label for the metrics, from a small set. */
  readonly kind: string;
  readonly message: string;
  /** `retry` the request, `skip` the item, `stop` the round, or `pause` until there is quota again. */
  readonly action: "retry" | "skip" | "stop" | "pause";
}

export type CollectorState = "up" | "down" | "paused";

export type CollectorNews =
  | { readonly event: "landed"; readonly file: string; readonly records: number; readonly seconds: number }
  | { readonly event: "fault"; readonly kind: string; readonly message: string }
  | { readonly event: "state"; readonly state: CollectorState; readonly message?: string }
  | { readonly event: "quota"; readonly remaining: number }
  | { readonly event: "caution"; readonly message: string };

export type CollectorEvent = CollectorNews & { readonly collector: string };

/** What a running collector gets from its caller. */
export interface CollectorContext {
  readonly name: string;
  /** The project's folder. */
  readonly root: string;
  readonly dataLocation: string;
  /** The API key or password, or "" if it needs none. */
  readonly secret: string;
  readonly signal: AbortSignal;
  tell(news: CollectorNews): void;
}
