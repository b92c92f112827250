import { readFileSync, rmSync } from "node:fs";
import path from "node:path";
import { gzipSync } from "node:zlib";
import { zipSync } from "fflate";
import { expect, onTestFinished, test, vi } from "vitest";
import { followRedirect } from "../../src/features/collect/follow-redirect.ts";
import { recognisePoll } from "../../src/transit/recognise-poll.ts";
import { eventually, startCollectors } from "../support/collecting.ts";
import { startHttpServer } from "../support/http-server.ts";
import { filesBelow, scratchFolder, writeFiles } from "../support/project.ts";

const KEY = "s3cr/t+Key==";

/** A protobuf field of under 128 bytes. */
const field = (number, content) => Buffer.concat([Buffer.of(number * 8 + 2, content.length), Buffer.from(content)]);
const poll = (...ids) => Buffer.concat([field(1, field(1, "2.0")), ...ids.map((id) => field(2, field(1, id)))]);
const zip = (files, options) =>
  Buffer.from(
    zipSync(Object.fromEntries(Object.entries(files).map(([name, text]) => [name, Buffer.from(text)])), options),
  );

/** Serves `replies` by path. A reply is a body, or a function that answers. */
const serve = (replies) =>
  startHttpServer((request, response) => {
    const reply = replies[request.path.split("?")[0]];
    if (typeof reply === "function") reply(response, request);
    else response.end(reply);
  });
const redirect = (location) => (response) => response.writeHead(302, { location }).end();

/** One round, as cron would run it at `time`. */
async function once(root, time, city) {
  vi.useFakeTimers({ toFake: ["Date"], now: new Date(`${time}Z`) });
  onTestFinished(() => vi.useRealTimers());
  const run = startCollectors({ city: { type: "gtfs_realtime", retries: 0, ...city } }, { root, once: true });
  const ok = await run.done;
  const landed = run.told("landed").map(({ file }) => file);
  return { ...run, ok, landed, read: (file) => readFileSync(path.join(run.data, file)) };
}

test("a poll is a whole message with a version in its header", () => {
  const likeJson = field(1, Buffer.concat([field(1, "2.0"), field(4, "v".repeat(116))]));
  expect(likeJson.toString()).toMatch(/^\n\{/);
  const inJson = (message) => Buffer.from(JSON.stringify(message));
  expect(
    [
      likeJson,
      poll("a", "b"),
      gzipSync(poll("a")),
      inJson({ status: "OK", response: { header: { gtfs_realtime_version: "1.0" }, entity: [{}, {}] } }),
      Buffer.from('\uFEFF\n{"Header": {"GtfsRealtimeVersion": "2.0"}}'),
    ].map((bytes) => Object.values(recognisePoll(bytes)).join()),
  ).toEqual(["pb,0", "pb,2", "pb.gz,1", "json,2", "json,0"]);

  const whole = poll("a".repeat(20));
  const cuts = Array.from(whole, (_, length) => whole.subarray(0, length)).filter(
    ({ length }) => length !== poll().length,
  );
  const others = ["\n<html>Busy</html>", "null", '{"header":{"code":401}}', '{"response":null}', "Invalid key"];
  const bad = [
    ...cuts,
    ...others.map((text) => Buffer.from(text)),
    field(2, field(1, "a")),
    gzipSync(whole).subarray(0, -4),
  ];
  expect(bad.filter(recognisePoll)).toEqual([]);
});

test("each new reply lands unchanged, and no repeat or error does, across restarts", async () => {
  const json = ' {"header": {"gtfsRealtimeVersion": "2.0", "timestamp": 1.50}}';
  const replies = { "/trips": poll("\xff"), "/vehicles": json };
  const { url } = await serve(replies);
  const [root, city] = [scratchFolder(), { urls: [`${url}/trips`, `${url}/vehicles`], feed_id: "town" }];

  const first = await once(root, "2025-10-06T23:59:30", city);
  expect(first.landed.map(first.read).sort(Buffer.compare)).toEqual([poll("\xff"), Buffer.from(json)]);
  for (const file of first.landed)
    expect(file).toMatch(/^gtfs_realtime\/town\/2025-10-06\/20251006T235930000Z-\w+\.(pb|json)$/);

  replies["/trips"] = (response) => response.writeHead(200, { "content-type": "text/html" }).end("<html>");
  const broken = await once(root, "2025-10-07T00:00:00", city);
  expect([broken.ok, broken.landed]).toEqual([false, []]);
  expect(broken.faults()).toEqual(["URL 1: the reply is not a whole GTFS-Realtime message (text/html, 6 bytes)"]);

  replies["/trips"] = poll("\xff");
  expect(await once(root, "2025-10-07T00:00:30", city)).toMatchObject({ ok: true, landed: [] });
  replies["/trips"] = poll("new");
  expect((await once(root, "2025-10-07T00:01:00", city)).landed).toEqual([expect.stringContaining("/2025-10-07/")]);
  expect(filesBelow(root, "data")).toHaveLength(3);
});

test("polls go on while the timetable hangs, and wait while the data folder is blocked", async () => {
  let count = 0;
  const { url } = await serve({
    "/trips": (response) => response.end(poll(`${Math.min(++count, 3)}`)),
    "/zip": () => undefined,
  });
  const root = scratchFolder();
  writeFiles(root, { "data/gtfs_realtime": "a file in the way" });
  const city = {
    type: "gtfs_realtime",
    urls: [`${url}/trips`],
    static_url: `${url}/zip`,
    every: "10ms",
    timeout: "2 minutes",
  };
  const run = startCollectors({ city }, { root });
  await eventually(() => expect(count).toBeGreaterThan(4));
  rmSync(path.join(root, "data/gtfs_realtime"));
  expect(await run.stop()).toBe(true);
  expect(filesBelow(root, "data").map((file) => readFileSync(path.join(root, file)))).toEqual(
    ["1", "2", "3"].map((id) => poll(id)),
  );
});

test("the timetable is fetched daily, and lands when its files differ or it lacks a date of its own", async () => {
  const files = { "routes.txt": "route_id\n1\n", "stops.txt": "stop_id\nA\n" };
  const replies = { "/trips": poll(), "/zip": zip({ "bus.zip": zip(files) }) };
  const server = await serve(replies);
  const root = scratchFolder();
  const city = { urls: [`${server.url}/trips`], static_url: `${server.url}/zip` };
  const versions = async (time, more) =>
    (await once(root, time, { ...city, ...more })).landed.filter((file) => file.startsWith("gtfs/"));

  expect(await versions("2025-10-06T08:00:00")).toEqual(["gtfs/city/2025-10-06.zip"]);
  expect(await versions("2025-10-07T07:00:00")).toEqual([]);
  expect(server.requests.filter((request) => request.path === "/zip")).toHaveLength(1);

  const reordered = Object.fromEntries(Object.entries(files).reverse());
  replies["/zip"] = zip({ "bus.zip": zip(reordered, { level: 0, mtime: "2020-01-01" }), ".DS_Store": "x" });
  rmSync(path.join(root, "target"), { recursive: true });
  expect(await versions("2025-10-07T08:00:00")).toEqual([]);

  for (const bad of ["<html>", zip(files).subarray(0, -30), zip({ "error.txt": "no" })]) {
    replies["/zip"] = bad;
    const { landed, faults } = await once(root, "2025-10-08T08:00:00", city);
    expect([landed, faults()]).toEqual([[], [expect.stringMatching(/^static_url: the reply is not a whole zip/)]]);
  }

  replies["/zip"] = zip({ ...files, "stops.txt": "stop_id\nB\n" });
  expect(await versions("2025-10-08T09:00:00")).toEqual(["gtfs/city/2025-10-08.zip"]);
  replies["/zip"] = zip(files);
  expect(await versions("2025-10-08T14:00:00", { static_every: "1 hour" })).toEqual([
    "gtfs/city/2025-10-08T140000000Z.zip",
  ]);
  expect(await versions("2025-10-08T15:00:00", { static_every: "1 hour" })).toEqual([]);
  expect(await versions("2025-10-09T15:00:00")).toEqual(["gtfs/city/2025-10-09.zip"]);
  expect(await versions("2025-10-10T15:00:00")).toEqual([]);

  rmSync(path.join(root, "data"), { recursive: true });
  expect(await versions("2025-10-10T16:00:00")).toEqual(["gtfs/city/2025-10-10.zip"]);
});

test("the key reaches its own server, and no other server, message or file name", async () => {
  vi.stubEnv("CITY_KEY", KEY);
  const encoded = encodeURIComponent(KEY);
  const other = await serve({ "/cdn": poll("a"), "/zip": zip({ "stops.txt": "stop_id\n" }) });
  const own = await serve({
    "/trips": redirect(`/moved?key=${encoded}`),
    "/moved": redirect(`${other.url}/cdn?key=${encoded}&sig=a%2Fb&back=${encodeURIComponent(`/?key=${encoded}`)}`),
    "/in-path": redirect(`${other.url}/${encoded}/cdn`),
    "/loop": redirect("/loop"),
    "/echo": (response) => response.writeHead(200, { "content-type": KEY }).end(`bad key ${KEY}`),
  });
  const root = scratchFolder();
  const run = await once(root, "2025-10-06T08:00:00", {
    urls: ["trips?key={key}", "in-path", "loop", "echo"].map((route) => `${own.url}/${route}`),
    static_url: `${other.url}/zip`,
    key_env: "CITY_KEY",
    key_header: "x-api-key",
  });

  expect(run.landed).toHaveLength(2);
  expect(run.faults().sort()).toEqual([
    "URL 2: a redirect would take the key to another server, so it is not followed",
    "URL 3: more than 10 redirects",
    "URL 4: the reply is not a whole GTFS-Realtime message (***, 20 bytes)",
  ]);
  expect(new Set(own.requests.map(({ headers }) => headers["x-api-key"]))).toEqual(new Set([KEY]));
  expect(own.requests.map((request) => request.path)).toContain(`/trips?key=${encoded}`);
  expect(other.requests.map((request) => request.path).sort()).toEqual(["/cdn?sig=a%2Fb", "/zip"]);
  expect(JSON.stringify([other.requests, run.events, filesBelow(root, ".")])).not.toContain("s3cr");
});

test("the key follows a redirect from http to https, but not back", () => {
  const follow = (url, location) =>
    followRedirect({ url, headers: { authorization: "Bearer 4f2a" } }, location, "Bearer 4f2a");
  expect(follow("http://127.0.0.1/a", "https://127.0.0.1/b").headers).toEqual({ authorization: "Bearer 4f2a" });
  expect(follow("https://127.0.0.1/a", "http://127.0.0.1/b?token=4f2a")).toEqual({
    url: "http://127.0.0.1/b",
    headers: {},
  });
  expect(follow("https://127.0.0.1/a", "data:,text")).toMatchObject({ action: "skip" });
});

test("the weather continues from the files that are there, and an error reply does not land", async () => {
  const replies = { "/": '{"error":true,"reason":"busy"}' };
  const server = await serve(replies);
  const root = scratchFolder();
  const city = { type: "open_meteo", url: server.url, latitude: 44.2, longitude: -76.5 };
  const days = async (time, more) => {
    const { landed } = await once(root, time, { ...city, ...more });
    const asked = server.requests
      .splice(0)
      .map((request) => /start_date=(.*)&end_date=([^&]*)/.exec(request.path).slice(1));
    return [...asked.flat(), ...landed];
  };
  const file = (start, end) => [start, end, `weather/city/${end}_from_${start}_at_44.2_-76.5.json`];

  expect(await days("2025-10-31T08:00:00")).toEqual(["2025-10-01", "2025-10-30"]);
  replies["/"] = JSON.stringify({ hourly: { time: ["2025-10-01T00:00"], temperature_2m: [9], precipitation: [0] } });
  expect(await days("2025-10-31T09:00:00")).toEqual(file("2025-10-01", "2025-10-30"));
  expect(await days("2025-10-31T10:00:00")).toEqual([]);
  expect(await days("2025-12-25T08:00:00")).toEqual(file("2025-10-23", "2025-12-24"));
  expect(await days("2025-12-25T09:00:00", { start_date: "2025-01-01" })).toEqual(file("2025-01-01", "2025-12-24"));
});
