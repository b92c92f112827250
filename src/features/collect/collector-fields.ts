import * as z from "zod";
import { retainDays } from "../../project/retain-schema.ts";
import { parseDuration } from "../../support/duration.ts";
import { environmentName } from "../../support/environment-name.ts";
import { isTimeZone } from "../../support/is-time-zone.ts";

const DURATION = "must be a time from 1ms to 1 day, such as 30s or 5 minutes";

export const seconds = z
  .union([z.string(), z.number()])
  .transform((value) => parseDuration(String(value)) ?? 0)
  .refine((value) => value >= 0.001 && value <= 86_400, DURATION);

export const folder = z
  .string()
  .refine(
    (value) => /^[^./\\:][^/\\]*(\/[^./\\][^/\\]*)*\/?$/.test(value),
    "must be a visible folder inside the data folder, such as fleet/events",
  )
  .describe("The folder for the files, inside the data folder.");

const retain = retainDays.optional().describe("How long its files are kept, such as 30 days. By default, for ever.");

export const folderName = z
  .string()
  .regex(/^[\p{L}\p{N}][\p{L}\p{N}_-]{0,59}$/u, "must be up to 60 letters, digits, _ and -");

function url(...protocols: readonly string[]): z.ZodString {
  const parsed = (value: string): URL | undefined => (URL.canParse(value) ? new URL(value) : undefined);
  return z
    .string()
    .refine(
      (value) => protocols.includes(parsed(value)?.protocol.slice(0, -1) ?? "") && parsed(value)?.hostname,
      `must start with ${protocols.map((protocol) => `${protocol}://`).join(" or ")} and name a host`,
    )
    .refine(
      (value) => !parsed(value)?.username && !parsed(value)?.password,
      "must hold no user or password; secrets come from the environment",
    );
}

export const brokerUrl = url("mqtt", "mqtts", "ws", "wss").describe("The broker. mqtts:// and wss:// use TLS.");
export const httpUrl = url("http", "https");

export const topics = z
  .array(
    z
      .string()
      .regex(/^((\+|[^/+#]*)\/)*(\+|#|[^/+#]*)$/, "+ must fill a level, and # the last level")
      .min(1),
  )
  .min(1)
  .describe("Topic filters.");

export const mqttFields = z.strictObject({
  url: brokerUrl,
  folder,
  retain,
  topics,
  qos: z.literal([0, 1]).default(1).describe("With 1, the broker keeps messages while the collector is away."),
  roll_every: seconds.prefault("3s").describe("How often a file is finished."),
  client_id: z
    .string()
    .min(1)
    .optional()
    .describe("The name of the session at the broker. The default stays the same across restarts."),
  username: z.string().optional().describe("The user at the broker."),
  password_env: environmentName.optional().describe("The environment variable that holds the password."),
  ca_file: z.string().optional().describe("A PEM file of certificate authorities to trust, in place of the system's."),
  cert_file: z.string().optional().describe("The client's certificate, as PEM."),
  key_file: z.string().optional().describe("The private key of cert_file, as PEM."),
});

export const keyEnv = environmentName.describe("The environment variable that holds the API key.");

/** A key must be both named and sent. */
export function keyFaults(urls: readonly string[], given: { key_env?: string; key_header?: string }): string[] {
  const isSent = Boolean(given.key_header) || urls.some((each) => each.includes("{key}"));
  if (isSent === Boolean(given.key_env)) return [];
  return [isSent ? "the key needs key_env, the variable that holds it" : "key_env is set, but nothing sends the key"];
}

export const dailyQuota = z.int().min(1).describe("Calls allowed per day, for all collectors with this host and key.");
export const quotaTimeZone = z
  .string()
  .refine(isTimeZone, "must be a time zone, such as Europe/Paris")
  .describe("The quota starts again at midnight in this time zone.");

export const httpFields = z.strictObject({
  url: httpUrl.describe("May hold {key}, {item}, and for paging {start} and {end} (from 1), or {offset} and {limit}."),
  folder,
  retain,
  key_env: keyEnv.optional(),
  every: seconds.prefault("5 minutes").describe("The time from one round to the next."),
  timeout: seconds.prefault("10s").describe("The limit for one request, its body included."),
  retries: z.int().min(0).max(10).default(2).describe("How often to try again after a time-out or a server error."),
  page_size: z.int().min(1).default(1000).describe("Rows to ask for in one request."),
  max_pages: z.int().min(1).default(100).describe("The most pages to read for one item."),
  daily_quota: dailyQuota.optional(),
  quota_time_zone: quotaTimeZone.default("UTC"),
});

export const itemList = z.array(z.union([z.string().min(1), z.int()]).transform(String)).min(1);
