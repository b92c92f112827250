import * as z from "zod";
import type { Api, HttpCollector } from "./collector.ts";
import { httpFields, itemList } from "./collector-fields.ts";

const PLACEHOLDER = /\{(\w*)\}/g;
const PLACEHOLDERS = ["key", "item", "start", "end", "offset", "limit"];

const fields = httpFields.extend({
  type: z.literal("http"),
  items: itemList.optional().describe("Values for {item}. Each one is requested in every round."),
  records: z
    .string()
    .optional()
    .describe("The dotted path of the rows. Without it, the reply is the rows, or one row."),
  total: z.string().optional().describe("The dotted path of the number of rows on all pages."),
  error: z.string().optional().describe("A dotted path that has a value only in a reply that reports an error."),
});
type Fields = z.output<typeof fields>;

/** `type: http`: any JSON API that YAML can describe. */
export const jsonApiSchema = fields
  .superRefine((given, context) => {
    for (const message of urlFaults(given)) context.addIssue({ code: "custom", path: ["url"], message });
  })
  .transform((given): HttpCollector => ({ ...given, items: given.items ?? [""], api: jsonApi(given) }));

function urlFaults({ url, key_env, items }: Fields): string[] {
  const used = [...url.matchAll(PLACEHOLDER)].map(([, name = ""]) => name);
  const faults = used
    .filter((name) => !PLACEHOLDERS.includes(name))
    .map((name) => `{${name}} is not one of {${PLACEHOLDERS.join("}, {")}}`);
  if (used.includes("key") !== Boolean(key_env)) faults.push("{key} and key_env must be used together");
  if (used.includes("item") !== Boolean(items)) faults.push("{item} and items must be used together");
  return faults;
}

function jsonApi({ url, page_size, records, total, error }: Fields): Api {
  return {
    isPaged: () => /\{(start|offset)\}/.test(url),
    pageUrl: ({ key, item, received }) => {
      const range = { start: received + 1, end: received + page_size, offset: received, limit: page_size };
      const values: Record<string, string | number> = { key, item: encodeURIComponent(item), ...range };
      return url.replace(PLACEHOLDER, (_, name: string) => String(values[name]));
    },
    read: (body) => {
      const reported = error && valueAt(body, error);
      if (reported && JSON.stringify(reported) !== "[]") {
        return { kind: "api", message: `the reply reports ${JSON.stringify(reported)}`, action: "retry" };
      }
      const rows = records ? valueAt(body, records) : [body].flat();
      if (!Array.isArray(rows))
        return { kind: "reply", message: `the reply has no list at ${records}`, action: "skip" };
      if (!total) return { rows };
      const count = String(valueAt(body, total));
      if (!/^\d+$/.test(count)) return { kind: "reply", message: `the reply has no count at ${total}`, action: "skip" };
      return { rows, total: Number(count) };
    },
  };
}

function valueAt(body: unknown, path: string): unknown {
  return path.split(".").reduce((value, key) => (value as Record<string, unknown> | null)?.[key], body);
}
