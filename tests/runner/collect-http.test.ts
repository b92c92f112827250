import { rmSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { eventually, filesBelow, linesBelow, startCollectors } from "../support/collecting.ts";
import { startHttpServer } from "../support/http-server.ts";
import { scratchFolder, writeFiles } from "../support/project.ts";

async function pollOnce(answer, { route = "/", ...settings } = {}, root = undefined) {
  const server = await startHttpServer(answer);
  const feed = { type: "http", url: server.url + route, folder: "feed", retries: 0, ...settings };
  const run = startCollectors({ feed }, { root, once: true });
  return { ...run, ok: await run.done, paths: server.requests.map((request) => request.path) };
}
const sending = (status, body, headers) => (_request, response) => void response.writeHead(status, headers).end(body);

test("without a total, pages are read until one is empty", async () => {
  const pages = { 0: [1, 2], 2: [3], 3: [] };
  const { ok, data, paths } = await pollOnce((request) => ({ page: { rows: pages[request.path.at(-1)] } }), {
    route: "/{item}?limit={limit}&from={offset}",
    items: ["a/b"],
    records: "page.rows",
    page_size: 2,
  });
  expect([ok, paths]).toEqual([true, [0, 2, 3].map((from) => `/a%2Fb?limit=2&from=${from}`)]);
  expect(linesBelow(data)).toMatchObject([{ source: "feed/a/b", record_count: 3, data: [1, 2, 3] }]);
});

test("a server that never runs out of pages is left after max_pages", async () => {
  const { ok, paths, faults } = await pollOnce(() => [1], { route: "/{start}-{end}", max_pages: 2, page_size: 5 });
  expect([ok, paths]).toEqual([false, ["/1-5", "/2-6"]]);
  expect(faults()).toEqual(["got 2 rows in 2 pages, and max_pages allows no more"]);
});

test("the pages before a failed one still land", async () => {
  const answer = (request) => (request.path === "/0" ? { rows: [1], count: 2 } : { problem: "busy" });
  const settings = { route: "/{offset}", records: "rows", total: "count", error: "problem" };
  const { ok, data, faults } = await pollOnce(answer, settings);
  expect([ok, faults()]).toEqual([false, ['the reply reports "busy"']]);
  expect(linesBelow(data)).toMatchObject([{ data: [1] }]);
});

test("numbers land with the digits that they came with", async () => {
  const row = '{"id":9007199254740993,"fare":1.50,"tiny":-1e-400,"text":"a \\" 1.0"}';
  const { data } = await pollOnce(sending(200, `\uFEFF${row}`));
  expect(Object.values(filesBelow(data))).toEqual([expect.stringContaining(`"data":[${row}]`)]);
});

test.each([
  ["a page of HTML", sending(200, "<html>", { "content-type": "text/html" }), 2, "not JSON (text/html, 6 bytes)"],
  ["a legacy code page", sending(200, Buffer.from('["\xb0\xad"]', "latin1")), 2, "not UTF-8"],
  ["HTTP 503", sending(503), 2, "HTTP 503"],
  ["HTTP 404", sending(404), 1, "HTTP 404"],
  ["a redirect", sending(302, "", { location: "/elsewhere" }), 1, "redirects are not followed"],
  ["a reply of another shape", () => ({ other: [] }), 1, "no list at rows"],
  ["a cut connection", (_request, response) => void response.destroy(), 2, "closed"],
])("%s lands nothing", async (_name, answer, calls, cause) => {
  const { ok, data, paths, faults } = await pollOnce(answer, { retries: 1, records: "rows" });
  expect([ok, paths.length, filesBelow(data)]).toEqual([false, calls, {}]);
  expect(faults().at(-1)).toContain(cause);
});

test("the time-out covers a body that stalls", async () => {
  const { ok, faults } = await pollOnce((_request, response) => void response.write("[1,"), { timeout: "200ms" });
  expect([ok, faults()]).toEqual([false, ["no complete reply within 0.2 s"]]);
});

test("stopping ends a hanging request, and is no fault", async () => {
  const server = await startHttpServer(() => undefined);
  const run = startCollectors({ feed: { type: "http", url: server.url, folder: "feed", timeout: "1 hour" } });
  await eventually(() => expect(server.requests).toHaveLength(1));
  expect([await run.stop(), run.faults()]).toEqual([true, []]);
});

test("a file that cannot land is kept, and lands with the next", async () => {
  const root = scratchFolder();
  writeFiles(root, { "data/feed": "a file in the folder's place" });
  const blocked = await pollOnce(() => ["first"], {}, root);
  expect([blocked.ok, blocked.told("fault")]).toMatchObject([false, [{ kind: "storage" }]]);

  rmSync(path.join(root, "data/feed"));
  const { ok, data } = await pollOnce(() => ["second"], {}, root);
  expect([ok, linesBelow(data)]).toMatchObject([true, [{ data: ["first"] }, { data: ["second"] }]]);
});
