import { reasonOf } from "../../support/reason-of.ts";
import type { Refusal, Reply } from "./collector.ts";

export interface Get {
  readonly url: string;
  readonly headers: Readonly<Record<string, string>>;
}

interface FetchOptions {
  /** The limit for the whole request, with its redirects and body. */
  readonly seconds: number;
  readonly megabytes: number;
  readonly signal: AbortSignal;
  /** Gives the request that follows a redirect. Without it, a redirect is refused. */
  follow?(from: Get, location: string): Get | Refusal;
}

const REDIRECTS = [301, 302, 303, 307, 308];
const MAX_REDIRECTS = 10;

/** One GET. Never throws. */
export async function fetchBytes(first: Get, options: FetchOptions): Promise<Reply | Refusal> {
  const { seconds, signal, follow } = options;
  const request = new AbortController();
  const abort = (): void => request.abort();
  const timer = setTimeout(abort, seconds * 1000);
  signal.addEventListener("abort", abort);
  try {
    let get = first;
    for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
      // Left to itself, fetch would carry the key to another host.
      const response = await fetch(get.url, { headers: get.headers, redirect: "manual", signal: request.signal });
      // 206 is only a part of the file.
      if (response.ok && response.status !== 206) return await readBody(response, options.megabytes);
      if (!REDIRECTS.includes(response.status)) return statusRefusal(response.status);
      const location = response.headers.get("location");
      if (!follow || !location)
        return { kind: "http", message: `HTTP ${response.status}; redirects are not followed`, action: "skip" };
      const next = follow(get, location);
      if ("action" in next) return next;
      get = next;
    }
    return { kind: "http", message: `more than ${MAX_REDIRECTS} redirects`, action: "skip" };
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

/** It quotes nothing of the reply, since a piece of that could be a piece of the key. */
export function wrongReply(expected: string, { bytes, contentType }: Reply): Refusal {
  const message = `the reply is not ${expected} (${contentType}, ${bytes.length} bytes)`;
  return { kind: "reply", message, action: "retry" };
}

function statusRefusal(status: number): Refusal {
  const refusal = { kind: "http", message: `HTTP ${status}` };
  if (status >= 500 || status === 408) return { ...refusal, action: "retry" };
  return { ...refusal, action: status === 401 || status === 429 ? "stop" : "skip" };
}

async function readBody(response: Response, megabytes: number): Promise<Reply | Refusal> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of response.body ?? []) {
    size += chunk.length;
    if (size > megabytes * 2 ** 20)
      return { kind: "reply", message: `the reply is over ${megabytes} MB`, action: "skip" };
    chunks.push(chunk);
  }
  return { bytes: Buffer.concat(chunks), contentType: response.headers.get("content-type") ?? "no type" };
}
