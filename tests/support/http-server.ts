import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { onTestFinished } from "vitest";

/**
 * An HTTP server on loopback, closed after the test. `answer(request, response)` gives a value to send as JSON, or
 * nothing if it answers by itself or hangs. `requests` holds `{ path, headers, body }` of each so far.
 */
export async function startHttpServer(answer = () => ({})) {
  const requests = [];
  const server = createServer(async (incoming, response) => {
    const sent = await text(incoming).catch(() => "");
    const request = { path: decodeURI(incoming.url), headers: incoming.headers, body: sent && JSON.parse(sent) };
    requests.push(request);
    const reply = answer(request, response);
    if (reply !== undefined) response.end(JSON.stringify(reply));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const close = () => server.close().closeAllConnections();
  onTestFinished(close);
  return { url: `http://127.0.0.1:${server.address().port}`, requests, close };
}
