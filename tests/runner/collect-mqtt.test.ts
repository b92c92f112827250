import { appendFileSync, rmSync } from "node:fs";
import path from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { backOff } from "../../src/features/collect/wait.ts";
import { startBroker } from "../support/broker.ts";
import { makeCertificate } from "../support/certificates.ts";
import { eventually, filesBelow, linesBelow, startCollectors } from "../support/collecting.ts";
import { makeProject, scratchFolder, writeFiles } from "../support/project.ts";

async function brokerForTest(...options) {
  const broker = await startBroker(...options);
  onTestFinished(broker.stop);
  return broker;
}
const fleetOf = ({ url }, settings) => ({
  fleet: { type: "mqtt", url, folder: "fleet", topics: ["fleet/#"], roll_every: "50ms", ...settings },
});
const numbers = (data) => linesBelow(data).map(({ payload }) => payload.n);
const range = (from, to) => Array.from({ length: to - from }, (_, index) => from + index);
async function send(broker, from, to) {
  for (const n of range(from, to)) await broker.publish("fleet/bus", JSON.stringify({ n }));
}
const untilUp = (run, times = 1) =>
  eventually(() => expect(run.told("state").filter(({ state }) => state === "up")).toHaveLength(times));

test("any payload lands whole, on one line", async () => {
  const broker = await brokerForTest();
  const run = startCollectors(fleetOf(broker));
  await untilUp(run);
  const texts = ['{"cut":', "two\nlines", ""];
  for (const payload of ['{\r\n"id": 9007199254740993}', ...texts, Buffer.from([0xff, 0])]) {
    await broker.publish('fleet/Itäkeskus "M"', payload);
  }

  await eventually(() => expect(linesBelow(run.data)).toHaveLength(5));
  const [first, ...rest] = linesBelow(run.data);
  expect(first).toMatchObject({ topic: 'fleet/Itäkeskus "M"', received_at: expect.stringMatching(/^\d{4}-.*Z$/) });
  expect(rest).toMatchObject([...texts.map((payload) => ({ payload })), { payload_base64: "/wA=" }]);
  const [[name, text]] = Object.entries(filesBelow(run.data));
  expect(name).toMatch(/^fleet\/year=\d{4}\/month=\d\d\/day=\d\d\/[\w-]+\.jsonl$/);
  expect(text).toContain('"payload":{  "id": 9007199254740993}');
});

test("it subscribes again at a broker that has forgotten it", async () => {
  const broker = await brokerForTest();
  const run = startCollectors(fleetOf(broker));
  await untilUp(run);
  await broker.stop();
  await eventually(() => expect(run.faults().at(-1)).toMatch(/ECONNREFUSED.*next try in/));
  await broker.restart({ forget: true });
  await broker.listen();
  await untilUp(run, 2);
  await send(broker, 0, 3);
  await eventually(() => expect(numbers(run.data)).toEqual([0, 1, 2]));
});

test("with client_id, a topic that was removed no longer lands, and the others keep their queue", async () => {
  const broker = await brokerForTest();
  const root = scratchFolder();
  const start = (...topics) => startCollectors(fleetOf(broker, { client_id: "depot", topics }), { root });
  const publish = async (...topics) => {
    for (const topic of topics) await broker.publish(topic, "{}");
  };
  const landed = ({ data }) => [...new Set(linesBelow(data).map(({ topic }) => topic))].sort();
  const first = start("bus/#", "tram/+", "ferry");
  await untilUp(first);
  await first.stop();

  await publish("ferry", "bus", "tram/1", "bus/1/2");
  const second = start("bus/#", "tram/+");
  await untilUp(second);
  await eventually(() => expect(landed(second)).toEqual(["bus", "bus/1/2", "tram/1"]));
  await second.stop();
  expect(second.told("caution")).toEqual([]);

  // Without target/, it cannot know that it had tram/+. The ferry comes first, so a warning would name it.
  rmSync(path.join(root, "target"), { recursive: true });
  const third = start("bus/#");
  await untilUp(third);
  await publish("ferry", "tram/2", "bus/3");
  await eventually(() => expect(landed(third)).toEqual(["bus", "bus/1/2", "bus/3", "tram/1"]));
  expect(third.told("caution")).toMatchObject([{ message: expect.stringMatching(/"tram\/.*new client_id/) }]);
});

test("the wait between tries doubles, up to half a minute", () => {
  vi.spyOn(Math, "random").mockReturnValue(1);
  onTestFinished(() => vi.restoreAllMocks());
  expect([1, 2, 3, 7, 5000].map(backOff)).toEqual([0.5, 1, 2, 30, 30]);
});

test("TLS checks the broker's certificate, and shows the client's", async () => {
  const [authority, root] = [makeCertificate("authority"), scratchFolder()];
  const [own, client] = ["broker", "client"].map((name) => makeCertificate(name, authority));
  const broker = await brokerForTest({}, { ...own, ca: authority.cert, requestCert: true });
  const wary = startCollectors(fleetOf(broker));
  await eventually(() => expect(wary.faults()[0]).toMatch(/self.signed certificate|unable to verify/));

  writeFiles(root, { "ca.pem": authority.cert, "cert.pem": client.cert, "key.pem": client.key });
  const files = { ca_file: "ca.pem", cert_file: "cert.pem", key_file: "key.pem" };
  const trusting = startCollectors(fleetOf(broker, files), { root });
  await untilUp(trusting);
  await send(broker, 0, 1);
  await eventually(() => expect(numbers(trusting.data)).toEqual([0]));
  expect(filesBelow(wary.data)).toEqual({});
});

test("a refused login or topic stops it with the cause", async () => {
  const broker = await brokerForTest({
    authenticate: (_client, user, password, done) => done(null, user === "me" && String(password) === "right"),
    authorizeSubscribe: (_client, _subscription, done) => done(null, null),
  });
  const login = fleetOf(broker, { username: "me", password_env: "BROKER_PASSWORD" });
  vi.stubEnv("BROKER_PASSWORD", "wrong");
  await expect(startCollectors(login).done).rejects.toThrow(/fleet: .*Not authorized/);
  vi.stubEnv("BROKER_PASSWORD", "right");
  await expect(startCollectors(login).done).rejects.toThrow("refused the topics fleet/#");
});

test("after kill -9 the partial file is recovered, and SIGTERM flushes the next", async () => {
  const broker = await brokerForTest();
  const collectors = fleetOf(broker, { roll_every: "1 hour", qos: 0 });
  const project = makeProject({ "collectors.yml": JSON.stringify({ collectors }) });
  const [data, spool] = ["data", "target/collect"].map((folder) => path.join(project.dir, folder));
  const receive = async (from, to) => {
    const command = project.start("collect", "fleet");
    onTestFinished(() => command.child.kill("SIGKILL"));
    await eventually(() => expect(command.output()).toContain("subscribed"));
    await send(broker, from, to);
    await eventually(() => expect(numbers(spool)).toEqual(range(from, to)));
    return command;
  };

  const killed = await receive(0, 100);
  killed.child.kill("SIGKILL");
  await killed.done;
  expect(filesBelow(data)).toEqual({});
  appendFileSync(path.join(spool, Object.keys(filesBelow(spool))[0]), '{"received_at":"20');

  const stopped = await receive(100, 200);
  expect(numbers(data)).toEqual(range(0, 100));
  stopped.child.kill("SIGTERM");
  expect((await stopped.done).code).toBe(0);
  expect([numbers(data), filesBelow(spool)]).toEqual([range(0, 200), {}]);
});
