import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { eventually, filesBelow, linesBelow, startCollectors } from "../support/collecting.ts";
import { predictions, seoulError, startSeoulApi } from "../support/seoul-api.ts";

const KEY = "k3y+of=the&test";
beforeEach(() => void vi.stubEnv("SEOUL_API_KEY", KEY));
afterEach(() => void vi.useRealTimers());

async function pollOnce(api, settings, root) {
  const seoul = { type: "seoul_arrivals", url: api.url, stations: ["강남"], ...settings };
  const run = startCollectors({ seoul }, { root, once: true });
  return { ...run, ok: await run.done };
}
const asked = (api) => api.requests.map(({ path }) => path.split("/").slice(3).join("/"));

test("a reply lands in an envelope, under the day of its collection", async () => {
  vi.useFakeTimers({ toFake: ["Date"], now: new Date("2025-03-03T23:15:07.250Z") });
  const api = await startSeoulApi((station) => predictions(station, 2));
  const { ok, data } = await pollOnce(api, { stations: ["강남".normalize("NFD")] });

  expect(ok).toBe(true);
  expect(decodeURIComponent(api.requests[0].path)).toBe(`/${KEY}/json/realtimeStationArrival/0/999/강남`);
  expect(Object.keys(filesBelow(data))).toEqual([
    expect.stringMatching(/^seoul\/arrivals\/year=2025\/month=03\/day=03\/20250303T231507250Z-\w+\.json$/),
  ]);
  expect(linesBelow(data)).toEqual([
    {
      collection_time: "2025-03-03T23:15:07.250Z",
      source: "realtimeStationArrival/강남",
      record_count: 2,
      data: predictions("강남", 2),
    },
  ]);
});

test.each([
  [2500, 1000, ["0/999", "1000/1999", "2000/2999"]],
  [7, 3, ["0/999", "4/1003", "7/1006"]],
])("%i rows in pages of at most %i arrive once each", async (count, longestPage, ranges) => {
  const api = await startSeoulApi((station) => predictions(station, count), { longestPage });
  const { ok, data } = await pollOnce(api);
  expect(ok).toBe(true);
  expect(asked(api)).toEqual(ranges.map((range) => `realtimeStationArrival/${range}/강남`));
  expect(linesBelow(data).map((envelope) => envelope.data)).toEqual([predictions("강남", count)]);
});

test("ALL is one request, and a reply with fewer rows than its total lands as a failure", async () => {
  const api = await startSeoulApi(() => predictions("강남", 9), { longestPage: 5 });
  const { ok, data, faults } = await pollOnce(api, { stations: "ALL" });
  expect([ok, asked(api), faults()]).toEqual([false, ["realtimeStationArrival/ALL"], ["ALL: got 5 of 9 rows"]]);
  expect(linesBelow(data)).toMatchObject([{ record_count: 5 }]);
});

test("no data is an empty envelope and no failure", async () => {
  const { ok, data, faults } = await pollOnce(await startSeoulApi(() => []));
  expect([ok, faults()]).toEqual([true, []]);
  expect(linesBelow(data)).toMatchObject([{ record_count: 0, data: [] }]);
});

test.each([
  ["INFO-100", 1, "the API key is not valid"],
  ["ERROR-335", 1, "allows only five rows"],
  ["ERROR-336", 1, "lower page_size"],
  ["ERROR-340", 2, "may not ask for ALL"],
  ["ERROR-301", 2, "오류"],
  ["ERROR-601", 4, "오류"],
])("%s with HTTP 200 lands nothing, and two stations cost %i calls", async (code, calls, cause) => {
  const api = await startSeoulApi(() => seoulError(code));
  const { ok, data, faults } = await pollOnce(api, { stations: ["강남", "시청"], retries: 1 });
  expect([ok, api.requests.length, filesBelow(data)]).toEqual([false, calls, {}]);
  expect(faults()[0]).toMatch(new RegExp(`^강남: ${code}: .*${cause}`));
});

test("the key reaches no event and no file, though the server repeats it", async () => {
  const api = await startSeoulApi((station, { path }) =>
    station === "강남" ? [{ link: path, key: KEY }] : seoulError("ERROR-301", `${path} ${KEY}`),
  );
  const { root, events, faults } = await pollOnce(api, { stations: ["강남", "시청"] });
  expect(faults()).toEqual([expect.stringContaining("***")]);
  expect(JSON.stringify([events, filesBelow(root)])).not.toMatch(/k3y[+%]/);
});

test("the quota counts across runs and services, and renews at midnight in Seoul", async () => {
  vi.useFakeTimers({ toFake: ["Date"], now: new Date("2025-03-03T14:59:00Z") });
  const api = await startSeoulApi((station) => predictions(station, 1));
  const daily_quota = 3;
  const { root } = await pollOnce(api, { daily_quota, stations: ["강남", "시청"] });
  const positions = { type: "seoul_positions", stations: undefined, lines: ["1호선", "2호선"], daily_quota };
  const spent = await pollOnce(api, positions, root);
  expect([spent.ok, asked(api).slice(2)]).toEqual([false, ["realtimePosition/0/999/1호선"]]);
  expect(spent.told("state")).toMatchObject([{ state: "paused" }]);

  vi.setSystemTime(new Date("2025-03-03T15:00:00Z"));
  const renewed = await pollOnce(api, positions, root);
  expect([renewed.ok, renewed.told("quota")]).toMatchObject([true, [{ remaining: 1 }]]);
});

test("ERROR-337 pauses polling, also for the next process, and is checked again after an hour", async () => {
  // Noon in Seoul, so that the day cannot turn.
  const noon = new Date("2025-03-03T03:00:00Z");
  vi.useFakeTimers({ toFake: ["Date"], now: noon });
  let reply = seoulError("ERROR-337");
  const api = await startSeoulApi(() => reply);
  const loop = startCollectors({ seoul: { type: "seoul_arrivals", url: api.url, stations: ["강남"], every: "5ms" } });
  await eventually(() => expect(loop.told("quota").length).toBeGreaterThan(3));
  await loop.stop();
  reply = predictions("강남", 1);
  expect((await pollOnce(api, {}, loop.root)).ok).toBe(false);
  expect(api.requests).toHaveLength(1);
  expect(loop.told("caution").filter(({ message }) => message.includes("paused"))).toHaveLength(1);

  vi.setSystemTime(Date.now() + 3_601_000);
  expect((await pollOnce(api, {}, loop.root)).ok).toBe(true);
});

test("schedules that pass the quota only together get a warning at the start", async () => {
  const { url } = await startSeoulApi(() => []);
  const arrivals = { type: "seoul_arrivals", url, stations: ["강남"], every: "2 minutes" };
  const positions = { type: "seoul_positions", url, lines: ["2호선"], every: "2 minutes" };
  const [alone, both] = [{ arrivals }, { arrivals, positions }].map((set) => startCollectors(set, { once: true }));
  await Promise.all([alone.done, both.done]);
  expect(alone.told("caution")).toEqual([]);
  expect(both.events[0].message).toMatch(/needs 1440 calls per day and the daily quota is 1000.*16\.7 hours/);
});
