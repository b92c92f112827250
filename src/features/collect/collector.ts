import type * as z from "zod";
import type { DataFolder } from "../../files/folders/data-folder.ts";
import type { httpFields, mqttFields } from "./collector-fields.ts";
import type { kafkaSchema } from "./kafka-fields.ts";

export type KafkaCollector = z.output<typeof kafkaSchema>;
export type MqttCollector = z.output<typeof mqttFields> & { readonly type: "mqtt" };

export type HttpCollector = z.output<typeof httpFields> & {
  readonly type: "http";
  /** What one round asks for, one request (or several pages) each. */
  readonly items: readonly string[];
  readonly api: Api;
};

/** Lands whole replies, byte for byte. */
export interface DownloadCollector {
  readonly type: "download";
  readonly key_env?: string;
  /** `name` is the collector's. */
  downloads(name: string): Download[];
}

export type Collector = MqttCollector | KafkaCollector | HttpCollector | DownloadCollector;

/** One thing that is fetched again and again. */
export interface Download {
  /** The same after a restart. */
  readonly id: string;
  /** Its name in messages. An address could hold a key. */
  readonly label: string;
  /** A live reply cannot be fetched later, so it is fetched at every start, and also while the data folder is away. */
  readonly isLive: boolean;
  readonly keyHeader?: string;
  readonly every: number;
  readonly timeout: number;
  readonly retries: number;
  readonly megabytes: number;
  /** Undefined if there is nothing to fetch. */
  plan(data: DataFolder, time: Date): Promise<Plan | undefined>;
}

export interface Plan {
  /** May hold {key}. */
  readonly url: string;
  /** The data folder lacks it. So a collector that starts fetches it, whatever it remembers. */
  readonly isMissing?: boolean;
  /** Where the reply belongs below the data folder. Undefined if it holds nothing new. */
  judge(reply: Reply): Promise<{ readonly path: string; readonly records: number } | Refusal | undefined>;
}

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

export interface Reply {
  readonly bytes: Buffer;
  readonly contentType: string;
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
