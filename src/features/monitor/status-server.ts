import { once } from "node:events";
import { createServer, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import type { Registry } from "prom-client";
import { messageOf, UsageError } from "../../support/errors.ts";

export interface ServerHealth {
  /** `starting`: no run has ended yet. `failing`: the last one failed. */
  readonly status: "starting" | "ok" | "failing";
  readonly collectors: Readonly<Record<string, string>>;
}

export interface StatusServer {
  readonly url: string;
  close(): void;
}

/** Serves /metrics and /healthz from memory. */
export async function startStatusServer(
  { host, port }: { readonly host: string; readonly port: number },
  registry: Registry,
  health: () => ServerHealth,
): Promise<StatusServer> {
  const server = createServer(async ({ method, url = "" }, response) => {
    const [pathname] = url.split("?");
    if (pathname !== "/metrics" && pathname !== "/healthz") return reply(response, 404, "Try /metrics or /healthz.\n");
    if (method !== "GET" && method !== "HEAD") return reply(response.setHeader("allow", "GET, HEAD"), 405, "");
    if (pathname === "/metrics") return reply(response, 200, await registry.metrics(), registry.contentType);
    const now = health();
    reply(response, now.status === "failing" ? 503 : 200, `${JSON.stringify(now)}\n`, "application/json");
  });
  await once(server.listen(port, host), "listening").catch((error: unknown) => {
    throw new UsageError({ message: `cannot serve: ${messageOf(error)}`, hint: "Choose another --host or --port." });
  });

  const bound = server.address() as AddressInfo;
  return {
    url: `http://${bound.family === "IPv6" ? `[${bound.address}]` : bound.address}:${bound.port}`,
    close: () => server.close().closeAllConnections(),
  };
}

function reply(response: ServerResponse, status: number, body: string, type = "text/plain"): void {
  response.writeHead(status, { "content-type": type, "cache-control": "no-store" }).end(body);
}
