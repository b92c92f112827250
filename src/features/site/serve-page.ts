import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { HeadwayError, messageOf } from "../../support/errors.ts";

const HOST = "127.0.0.1";
/** Another site can point its own name at this machine; its requests then carry that name. */
const OWN_HOST = /^(127\.0\.0\.1|localhost)(:\d+)?$/i;

interface PageServer {
  readonly url: string;
  close(): void;
}

/** Serves one file on loopback. It is read at each request, so a reload shows a rewritten page. */
export async function servePage(file: string, port: number): Promise<PageServer> {
  const server = createServer(async (request, response) => {
    const answer = (status: number, body: string | Buffer, type = "text/plain"): void => {
      response.writeHead(status, { "Content-Type": `${type}; charset=utf-8`, "Cache-Control": "no-store" }).end(body);
    };
    if (!OWN_HOST.test(request.headers.host ?? "")) return answer(403, `Open this page at ${HOST}.`);
    if (request.url?.split("?")[0] !== "/") return answer(404, "The only page is /.");
    await readFile(file).then(
      (page) => answer(200, page, "text/html"),
      () => answer(404, "The page is gone. Write it again with `headway docs`."),
    );
  });
  await once(server.listen(port, HOST), "listening").catch((error) => {
    throw new HeadwayError({
      message: `cannot serve on port ${port}: ${messageOf(error)}`,
      hint: "Choose another --port.",
    });
  });
  return {
    url: `http://${HOST}:${(server.address() as AddressInfo).port}/`,
    close: () => server.close().closeAllConnections(),
  };
}
