import { isUtf8 } from "node:buffer";
import type { Refusal } from "./collector.ts";
import { parseExact } from "./exact-json.ts";
import { fetchBytes, wrongReply } from "./fetch-bytes.ts";

/** One GET. Never throws. */
export async function fetchJson(
  url: string,
  seconds: number,
  signal: AbortSignal,
): Promise<{ body: unknown } | Refusal> {
  const reply = await fetchBytes({ url, headers: { accept: "application/json" } }, { seconds, megabytes: 64, signal });
  if ("action" in reply) return reply;
  if (!isUtf8(reply.bytes)) return wrongReply("UTF-8", reply);
  try {
    return { body: parseExact(new TextDecoder().decode(reply.bytes)) };
  } catch {
    return wrongReply("JSON", reply);
  }
}
