import { isUtf8 } from "node:buffer";
import { reasonOf } from "../../support/reason-of.ts";
import type { Refusal } from "./collector.ts";
import { parseExact } from "./exact-json.ts";

const MAX_MEGABYTES = 64;

/** One GET. Never throws. */
export async function fetchJson(
  url: string,
  seconds: number,
  signal: AbortSignal,
): Promise<{ body: unknown } | Refusal> {
  const request = new AbortController();
  const abort = (): void => request.abort();
  const timer = setTimeout(abort, seconds * 1000);
  signal.addEventListener("abort", abort);
  try {
    // A redirect could carry the key to another host.
    const headers = { accept: "application/json" };
    const response = await fetch(url, { headers, redirect: "manual", signal: request.signal });
    return response.ok ? await readJson(response) : statusRefusal(response.status);
  } catch (error) {
    return request.signal.aborted
      ? { kind: "timeout", message: `no complete reply within ${seconds} s`, action: "retry" }
      : { kind: "connection", message: reasonOf(error), action: "retry" };
  } finally {
    clearTimeout(timer);
    signal.removeEventListener("abort", abort);
    // Frees the socket of a body that was not read.
    abort();
  }
}

function statusRefusal(status: number): Refusal {
  const refusal = { kind: "http", message: `HTTP ${status}` };
  if (status < 400) return { ...refusal, message: `HTTP ${status}; redirects are not followed`, action: "skip" };
  if (status >= 500 || status === 408) return { ...refusal, action: "retry" };
  return { ...refusal, action: status === 401 || status === 429 ? "stop" : "skip" };
}

async function readJson(response: Response): Promise<{ body: unknown } | Refusal> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of response.body ?? []) {
    size += chunk.length;
    if (size > MAX_MEGABYTES * 2 ** 20) {
      return { kind: "reply", message: `the reply is over ${MAX_MEGABYTES} MB`, action: "skip" };
    }
    chunks.push(chunk);
  }
  const bytes = Buffer.concat(chunks);
  if (!isUtf8(bytes)) return { kind: "reply", message: "the reply is not UTF-8", action: "retry" };
  try {
    return { body: parseExact(new TextDecoder().decode(bytes)) };
  } catch {
    // The parser's message quotes a piece of the reply, which could be a piece of the key.
    const type = response.headers.get("content-type") ?? "no type";
    return { kind: "reply", message: `the reply is not JSON (${type}, ${size} bytes)`, action: "retry" };
  }
}
