import * as z from "zod";
import type { Api, ApiPage, Refusal } from "../features/collect/collector.ts";

/** The API refuses a request for more rows (ERROR-336). */
export const MAX_ROWS = 1000;
export const ALL_STATIONS = "ALL";

const LISTS = { realtimeStationArrival: "realtimeArrivalList", realtimePosition: "realtimePositionList" };
export type Service = keyof typeof LISTS;

const REFUSALS: Readonly<Record<string, Refusal>> = {
  "INFO-100": { kind: "key", message: "the API key is not valid", action: "stop" },
  // The key's name is not spelled out, because a message never shows the key that is in use.
  "ERROR-335": { kind: "key", message: "the trial key allows only five rows; get a key of your own", action: "stop" },
  "ERROR-336": { kind: "api", message: "too many rows in one request; lower page_size", action: "stop" },
  "ERROR-337": { kind: "quota", message: "the daily quota is spent", action: "pause" },
  "ERROR-340": { kind: "key", message: "this key may not ask for ALL; list the stations", action: "skip" },
};
const SERVER_FAULT = /^ERROR-[56]\d\d$/;

const statusSchema = z.object({ code: z.string(), message: z.string().nullish(), total: z.coerce.number().optional() });

/** Seoul's real-time subway API, below `base`. */
export function seoulApi(service: Service, base: string, pageSize: number): Api {
  return {
    source: (item) => `${service}/${item}`,
    isPaged: (item) => item !== ALL_STATIONS,
    pageUrl: ({ key, item, received }) => {
      const url = `${base.replace(/\/+$/, "")}/${key}/json/${service}`;
      if (item === ALL_STATIONS) return `${url}/${item}`;
      // Rows count from 1, but a first page starts at 0, as in the API's own example.
      const start = received && received + 1;
      return `${url}/${start}/${Math.min(received + pageSize, start + MAX_ROWS - 1)}/${encodeURIComponent(item)}`;
    },
    read: (body) => readReply(Object(body), LISTS[service]),
  };
}

/** Every reply is HTTP 200. A success nests its status under `errorMessage`; an error has it at the top. */
function readReply(body: Record<string, unknown>, list: string): ApiPage | Refusal {
  const status = statusSchema.safeParse(body.errorMessage ?? body).data;
  if (!status) return { kind: "reply", message: "the reply has no status code", action: "retry" };
  const { code, total } = status;
  if (code === "INFO-200") return { rows: [] };
  if (code === "INFO-000") {
    const rows = body[list];
    if (Array.isArray(rows)) return { rows, total: total ?? rows.length };
    return { kind: "reply", message: `the reply has no ${list}`, action: "retry" };
  }
  const refusal = REFUSALS[code] ?? {
    kind: "api",
    message: status.message ?? "no message",
    action: SERVER_FAULT.test(code) ? "retry" : "skip",
  };
  return { ...refusal, message: `${code}: ${refusal.message}` };
}
