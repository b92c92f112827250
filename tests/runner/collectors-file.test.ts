import path from "node:path";
import { expect, test, vi } from "vitest";
import { quotaWarnings } from "../../src/features/collect/check-collectors.ts";
import { loadCollectors } from "../../src/features/collect/load-collectors.ts";
import { COLLECTOR_PRESETS } from "../../src/transit/collector-presets.ts";
import { filesBelow } from "../support/collecting.ts";
import { startHttpServer } from "../support/http-server.ts";
import { makeProject, ROOT, scratchFolder, writeFiles } from "../support/project.ts";

const HTTP = "type: http\n    folder: feed\n    url: http://127.0.0.1";
const KAFKA = "type: kafka\n    folder: feed\n    topics: [events]\n    brokers: ";
const REALTIME = "type: gtfs_realtime\n    urls: [http://127.0.0.1";

test.each([
  ["type: amqp", /collectors.yml:3: "type".*mqtt.*kafka.*http.*hsl/],
  [`${KAFKA}[kafka://127.0.0.1:9092]`, /collectors.yml:6: .*a host and a port/],
  [`${KAFKA}[me:hidden@127.0.0.1:9092]`, /^(?!.*hidden).*a host and a port/s],
  [`${KAFKA}[127.0.0.1:9092]\n    username: me`, /collectors.yml:7: .*all of sasl, username and password_env/],
  [`${KAFKA}[127.0.0.1:9092]\n    topic_from: value`, /collectors.yml:7: .*must be key, or header:/],
  [`${KAFKA}[127.0.0.1:9092]\n    topic_from: key\n    save_as: files`, /collectors.yml:7: .*only with save_as/],
  ["type: hsl\n    topic: [a]", /collectors.yml:4: unknown key "topic"\n.*"topics"/],
  ["type: hsl\n    topics: [a/#/b]", /collectors.yml:4: .*# the last level/],
  ["type: hsl\n    roll_every: 5", /collectors.yml:4: .*such as 30s/],
  ["type: hsl\n    folder: a/../../b", /collectors.yml:4: .*inside the data folder/],
  ["type: hsl\n    folder: /a", /collectors.yml:4: .*inside the data folder/],
  ["type: hsl\n    url: http://127.0.0.1", /collectors.yml:4: .*must start with mqtt:/],
  ["type: hsl\n    url: mqtt://me:hidden@127.0.0.1", /^(?!.*hidden).*no user or password/s],
  ["type: seoul_arrivals", /collectors.yml:2: "stations" is missing/],
  ["type: seoul_positions\n    lines: [2호선]\n    page_size: 1001", /collectors.yml:5: "page_size".*1000/],
  [`${HTTP}/{key}\n    key_env: 4hidden`, /^(?!.*hidden).*not the secret itself/s],
  [`${HTTP}/{key}`, /collectors.yml:5: .*\{key\} and key_env must be used together/],
  [`${HTTP}/{page}`, /collectors.yml:5: .*\{page\} is not one of/],
  [`${HTTP}\n    quota_time_zone: Seoul`, /collectors.yml:6: .*must be a time zone/],
  [`${REALTIME}]\n    key_header: x-key`, /collectors.yml:4: .*needs key_env/],
  [`${REALTIME}]\n    key_env: KEY`, /collectors.yml:4: .*nothing sends the key/],
  [`${REALTIME}, http://127.0.0.1:2]\n    key_env: KEY\n    key_header: x-key`, /collectors.yml:4: .*on one server/],
  [`${REALTIME}]\n    feed_id: ../up`, /collectors.yml:5: .*letters, digits/],
  ["type: open_meteo\n    latitude: 127\n    longitude: 37", /collectors.yml:4: "latitude".*90/],
])("refuses %j", (settings, message) => {
  const root = scratchFolder();
  writeFiles(root, { "collectors.yml": `collectors:\n  feed:\n    ${settings}\n` });
  expect(() => loadCollectors(root, ["feed"], COLLECTOR_PRESETS)).toThrow(message);
});

test("the shipped collectors land where the sources read, and stay within the quota", () => {
  vi.stubEnv("SEOUL_API_KEY", "a key");
  const shipped = loadCollectors(ROOT, ["hsl", "seoul_arrivals", "seoul_positions"], COLLECTOR_PRESETS);
  expect([...shipped.values()].map(({ folder }) => folder)).toEqual([
    "helsinki/hfp",
    "seoul/arrivals",
    "seoul/arrivals",
  ]);
  expect(quotaWarnings(shipped)).toEqual([]);
});

test("the command refuses the sample folder, an unknown name and a missing key before any request", async () => {
  const server = await startHttpServer((_request, response) => void response.writeHead(404).end());
  const collectors = { feed: { type: "http", url: `${server.url}/{key}`, key_env: "FEED_KEY", folder: "feed" } };
  const project = makeProject({
    "project.yml": "name: scratch\n",
    "seeds/sample/README": "",
    "collectors.yml": JSON.stringify({ collectors }),
  });
  const collect = async (...args) => {
    const { code, stderr } = await project.cli("collect", "--once", ...args);
    return `${code} ${stderr}`;
  };
  expect(await collect("fed")).toMatch(/^2 .*Did you mean "feed"/s);
  expect(await collect("feed", "--data", "live")).toMatch(/^2 .*FEED_KEY, which is not set/s);
  project.env.FEED_KEY = "the-secret";
  expect(await collect("feed")).toMatch(/^2 .*synthetic sample.*--data/s);
  expect([server.requests, filesBelow(path.join(project.dir, "seeds/sample"))]).toEqual([[], { README: "" }]);

  expect(await collect("feed", "--data", "live", "--debug")).toMatch(/^1 (?!.*the-secret).*HTTP 404/s);
});
