import { rmSync } from "node:fs";
import path from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { encodePoll } from "../../scripts/sample/realtime-poll.ts";
import { makeCertificate } from "../support/certificates.ts";
import { eventually, filesBelow, linesBelow, startCollectors } from "../support/collecting.ts";
import { makeProject, makeWarehouse, scratchFolder, writeFiles } from "../support/project.ts";
import { startServe } from "../support/serving.ts";
import { smallFeed } from "../warehouse/gtfs-feed.ts";
import { message } from "../warehouse/helsinki-messages.ts";
import { binary, range, startCluster } from "./cluster.ts";
import { startFront } from "./front.ts";

const [OFFSET_COMMIT, JOIN_GROUP] = [8, 11];
const GROUP_AUTHORIZATION_FAILED = 30;
/** The mock makes each later member of a group wait nearly this long. */
const QUICK_GROUP = { session_timeout: "3s" };

const numbers = (...folders) =>
  [...new Set(folders.flatMap(linesBelow).map(({ payload }) => payload.n))].sort((a, b) => a - b);
const untilLanded = (folder, count) => eventually(() => expect(numbers(folder)).toEqual(range(0, count)));
const untilCommitted = (cluster, offsets, group) =>
  eventually(async () => expect(await cluster.committed(group)).toEqual(offsets));

function startCommand(project, collectors) {
  project.write({ "collectors.yml": JSON.stringify({ collectors }) });
  const command = project.start("collect", ...Object.keys(collectors));
  onTestFinished(() => command.child.kill("SIGKILL"));
  const stop = (signal) => command.child.kill(signal) && command.done;
  return { ...command, stop };
}

describe("messages", () => {
  test("any key, header and value lands whole, on one line", async () => {
    const cluster = await startCluster();
    const headers = [
      ["via", "a"],
      ["via", binary([0xff])],
      ["empty", null],
    ];
    await cluster.produce([
      { key: "Itäkeskus", value: '{\r\n"id": 9007199254740993}', headers, timestamp: 1_741_075_200_123 },
      { key: binary([0xfe]), value: binary([0xff, 0]) },
      ...["two\nlines", "", null].map((value) => ({ value })),
    ]);
    const run = startCollectors(cluster.collectors());
    await untilCommitted(cluster, [5]);

    const [first, ...rest] = linesBelow(run.data);
    expect(first).toMatchObject({ topic: "events", received_at: expect.stringMatching(/^\d{4}-.*Z$/) });
    expect(first.kafka).toEqual({
      topic: "events",
      partition: 0,
      offset: 0,
      timestamp: "2025-03-04T08:00:00.123Z",
      key: "Itäkeskus",
      headers: [
        { name: "via", value: "a" },
        { name: "via", value_base64: "/w==" },
        { name: "empty", value: null },
      ],
    });
    expect(rest).toMatchObject([
      { payload_base64: "/wA=", kafka: { key_base64: "/g==" } },
      ...["two\nlines", "", null].map((payload) => ({ payload, kafka: { key: null } })),
    ]);
    const [[name, text]] = Object.entries(filesBelow(run.data));
    expect(name).toMatch(/^fleet\/year=\d{4}\/month=\d\d\/day=\d\d\/[\w-]+\.jsonl$/);
    expect(text).toContain('"payload":{  "id": 9007199254740993}');
  });

  test("all five codecs are read, from several brokers, and snappy also as Java frames it", async () => {
    const cluster = await startCluster({ size: 3, partitions: 3 });
    // A batch spans several blocks of each codec.
    const valueAt = (n) => ({ n, text: `정류장 ${n} `.repeat(n % 30 ? 50 : 9000) });
    for (const [i, codec] of ["none", "gzip", "snappy", "lz4", "zstd"].entries()) {
      const messages = range(i * 30, i * 30 + 30).map((n) => ({ value: JSON.stringify(valueAt(n)), partition: n % 3 }));
      await cluster.produce(messages, { "compression.type": codec });
    }
    await cluster.call("produce_snappy_stream", "events", [150, 151].map(valueAt).map(JSON.stringify));
    const run = startCollectors(cluster.collectors());
    await untilCommitted(cluster, [52, 50, 50]);
    const landed = linesBelow(run.data).map(({ payload }) => payload);
    expect(landed.sort((a, b) => a.n - b.n)).toEqual(range(0, 152).map(valueAt));
  });
});

describe("offsets", () => {
  test("kill -9 loses nothing, even with target/ gone", async () => {
    const cluster = await startCluster({ partitions: 2 });
    const project = makeProject();
    const [data, spool] = ["data", "target/collect"].map((folder) => path.join(project.dir, folder));
    await cluster.count(0, 400);
    const killed = startCommand(project, cluster.collectors({ roll_every: "1 hour", ...QUICK_GROUP }));
    await untilLanded(spool, 400);
    await killed.stop("SIGKILL");
    expect([await cluster.committed(), filesBelow(data)]).toEqual([[0, 0], {}]);

    project.remove("target");
    await cluster.count(400, 500);
    startCommand(project, cluster.collectors(QUICK_GROUP));
    await untilCommitted(cluster, [250, 250]);
    expect(numbers(data)).toEqual(range(0, 500));
  });

  test("SIGTERM lands and commits what it has read", async () => {
    const [cluster, project] = [await startCluster(), makeProject()];
    const [data, spool] = ["data", "target/collect"].map((folder) => path.join(project.dir, folder));
    await cluster.count(0, 250);
    const command = startCommand(project, cluster.collectors({ roll_every: "1 hour" }));
    await untilLanded(spool, 250);
    expect(await command.stop("SIGTERM")).toMatchObject({ code: 0, stderr: expect.not.stringMatching(/warn/i) });
    expect([numbers(data), await cluster.committed(), filesBelow(spool)]).toEqual([range(0, 250), [250], {}]);
  });

  test("nothing is committed while the data folder is away, and a commit that fails is made again", async () => {
    const [cluster, root] = [await startCluster(), scratchFolder()];
    writeFiles(root, { "data/fleet": "a file where the folder should be" });
    await cluster.count(0, 10);
    const run = startCollectors(cluster.collectors(), { root });
    await eventually(() => expect(run.faults().filter((text) => /cannot move/.test(text)).length).toBeGreaterThan(3));
    expect(await cluster.committed()).toEqual([0]);

    await cluster.mock("push_request_errors", OFFSET_COMMIT, 1, GROUP_AUTHORIZATION_FAILED);
    rmSync(path.join(root, "data/fleet"));
    await untilCommitted(cluster, [10]);
    expect(numbers(run.data)).toEqual(range(0, 10));
    expect(run.faults().join("\n")).toMatch(/cannot commit offsets.*Not authorized/);
  });

  test("a message that cannot be stored stops the collector, and is not committed", async () => {
    const [cluster, root] = [await startCluster(), scratchFolder()];
    writeFiles(root, { "target/collect": "a file where the folder should be" });
    await cluster.count(0, 10);
    await expect(startCollectors(cluster.collectors(), { root }).done).rejects.toThrow("fleet: cannot store a message");
    expect(await cluster.committed()).toEqual([0]);
  });

  test("a restart resumes in its own group, and reports what the broker has deleted meanwhile", async () => {
    const [cluster, root] = [await startCluster(), scratchFolder()];
    const collectors = cluster.collectors({ group: undefined, ...QUICK_GROUP });
    await cluster.count(0, 10);
    const first = startCollectors(collectors, { root });
    await untilLanded(first.data, 10);
    await untilCommitted(
      cluster,
      [10],
      first
        .told("state")
        .find(({ state }) => state === "up")
        .message.split(" ")
        .at(-1),
    );
    await first.stop();
    await untilLanded(startCollectors(collectors).data, 10);

    await cluster.count(10, 20);
    await cluster.count(20, 30);
    await cluster.mock("partition_delete_records", "events", 0, 20);
    const second = startCollectors(collectors, { root });
    await eventually(() => expect(numbers(second.data)).toEqual([...range(0, 10), ...range(20, 30)]));
    expect(second.faults().join("\n")).toMatch(/events, partition 0: .*some may be missing/);
  });
});

describe("the cluster", () => {
  test("two members of a group share the partitions, and one takes over from the other", async () => {
    const cluster = await startCluster({ size: 2, partitions: 4 });
    const members = [1, 2].map(() => startCollectors(cluster.collectors(QUICK_GROUP)));
    const shares = () => members.map((run) => /\[(.*)\]/.exec(run.told("state").at(-1)?.message)?.[1]).sort();
    await eventually(() => expect(shares().map((share) => share?.split(",").length)).toEqual([2, 2]));
    await cluster.count(0, 200);
    await untilCommitted(cluster, [50, 50, 50, 50]);
    await members[0].stop();
    await cluster.count(200, 300);
    await untilCommitted(cluster, [75, 75, 75, 75]);
    expect(numbers(...members.map(({ data }) => data))).toEqual(range(0, 300));
  });

  test("it follows a new leader, and comes back after all brokers were down", async () => {
    const cluster = await startCluster({ size: 2 });
    await cluster.mock("partition_set_leader", "events", 0, 1);
    await cluster.count(0, 10);
    const run = startCollectors(cluster.collectors(QUICK_GROUP));
    await untilLanded(run.data, 10);
    await cluster.mock("partition_set_leader", "events", 0, 2);
    await cluster.count(10, 20);
    await untilLanded(run.data, 20);

    for (const broker of [1, 2]) await cluster.mock("broker_set_down", broker);
    await eventually(() => expect(run.faults().at(-1)).toMatch(/ECONNREFUSED.*next try in/));
    expect(run.told("state").at(-1).state).toBe("down");
    for (const broker of [1, 2]) await cluster.mock("broker_set_up", broker);
    await cluster.count(20, 30);
    await untilLanded(run.data, 30);
  });

  test("SIGTERM ends it while a broker does not answer", async () => {
    const cluster = await startCluster();
    const project = makeProject();
    await cluster.count(0, 10);
    const command = startCommand(project, cluster.collectors({ roll_every: "1 hour" }));
    await untilLanded(path.join(project.dir, "target/collect"), 10);
    await cluster.mock("broker_set_rtt", 1, 3_600_000);
    expect((await command.stop("SIGTERM")).code).toBe(0);
    expect(numbers(path.join(project.dir, "data"))).toEqual(range(0, 10));
  });

  test("the client sets no timer with a negative delay, which would spin and make newer Nodes warn", async () => {
    const cluster = await startCluster();
    await cluster.count(0, 1);
    const timers = vi.spyOn(globalThis, "setTimeout");
    onTestFinished(() => timers.mockRestore());
    await untilLanded(startCollectors(cluster.collectors()).data, 1);
    expect(timers).toHaveBeenCalled();
    expect(timers.mock.calls.filter(([, delay]) => delay < 0)).toEqual([]);
  });

  test("an unknown topic or a refused group stops it with the cause", async () => {
    const cluster = await startCluster();
    await expect(startCollectors(cluster.collectors({ topics: ["evnets"] })).done).rejects.toThrow(
      /does not host this topic.*evnets/s,
    );
    await cluster.mock("push_request_errors", JOIN_GROUP, 1, GROUP_AUTHORIZATION_FAILED);
    await expect(startCollectors(cluster.collectors()).done).rejects.toThrow(/Not authorized.*the group tests/s);
  });
});

describe("security", () => {
  const authority = makeCertificate("authority");
  const [own, client] = ["broker", "client"].map((name) => makeCertificate(name, authority));
  const withCertificates = () => {
    const root = scratchFolder();
    writeFiles(root, { "ca.pem": authority.cert, "cert.pem": client.cert, "key.pem": client.key });
    return root;
  };

  test("TLS checks the broker's certificate, and shows the client's", async () => {
    const cluster = await startCluster();
    await cluster.count(0, 3);
    const brokers = [await startFront(cluster, { tls: { ...own, ca: authority.cert, requestCert: true } })];
    const start = (settings) =>
      startCollectors(cluster.collectors({ brokers, tls: true, ...settings }), { root: withCertificates() });
    const [wary, nameless] = [start({}), start({ ca_file: "ca.pem" })];
    await eventually(() => expect(wary.faults()[0]).toMatch(/self.signed certificate|unable to verify/));
    await eventually(() => expect(nameless.faults()).not.toEqual([]));
    await expect(start({ tls: false, ca_file: "ca.pem" }).done).rejects.toThrow("they need tls: true");

    await untilLanded(start({ ca_file: "ca.pem", cert_file: "cert.pem", key_file: "key.pem" }).data, 3);
    expect([filesBelow(wary.data), filesBelow(nameless.data)]).toEqual([{}, {}]);
  });

  test.each(["plain", "scram-sha-256", "scram-sha-512"])("it logs in by %s, or says why not", async (sasl) => {
    const [cluster, root] = [await startCluster(), withCertificates()];
    const login = { mechanism: sasl.toUpperCase(), username: "me", password: "the right one" };
    const brokers = [await startFront(cluster, { tls: own, login })];
    // That librdkafka can log in too shows that the front keeps to the protocol.
    await cluster.count(0, 3, {
      "bootstrap.servers": brokers[0],
      "security.protocol": "sasl_ssl",
      "ssl.ca.pem": authority.cert,
      ...Object.fromEntries(Object.entries(login).map(([key, value]) => [`sasl.${key}`, value])),
    });
    const settings = { brokers, tls: true, ca_file: "ca.pem", sasl, username: "me", password_env: "KAFKA_PASSWORD" };
    const start = (more) => startCollectors(cluster.collectors({ ...settings, ...more }), { root });

    vi.stubEnv("KAFKA_PASSWORD", "a wrong one");
    await expect(start().done).rejects.toThrow(/^(?!.*a wrong one)fleet: .*Invalid credentials/s);
    vi.stubEnv("KAFKA_PASSWORD", login.password);
    await expect(start({ sasl: sasl === "plain" ? "scram-sha-256" : "plain" }).done).rejects.toThrow(/mechanism/);
    await untilLanded(start().data, 3);
  });
});

describe("the warehouse", () => {
  test("the Helsinki marts count each position once, in whatever form and however often it came", async () => {
    const cluster = await startCluster({ partitions: 2 });
    const positions = (from, to) =>
      range(from, to).map((second) => message(`2025-03-04T08:00:${second}.000Z`, { spd: second, dl: -30 }));
    const forms = {
      keyed: [{ topic_from: "key" }, ({ topic, payload }) => ({ key: topic, value: JSON.stringify(payload) })],
      headed: [
        { topic_from: "header:mqtt-topic" },
        ({ topic, payload }) => ({ headers: [["mqtt-topic", topic]], value: JSON.stringify(payload) }),
      ],
      wrapped: [{ save_as: "values" }, (whole) => ({ value: JSON.stringify(whole, null, 1) })],
    };
    const collectors = {};
    for (const [i, [name, [settings, asMessage]]] of Object.entries(forms).entries()) {
      await cluster.mock("topic_create", name, 2, 1);
      const messages = positions(10 + i * 10, 25 + i * 10).map(asMessage);
      await cluster.produce([...messages, { ...messages[0], partition: 1 }], {}, name);
      const own = { topics: [name], group: name, folder: "helsinki/hfp", retain: "30 days", ...settings };
      collectors[name] = cluster.collectors(own).fleet;
    }
    const project = makeWarehouse({});
    const command = startCommand(project, collectors);
    await eventually(() => expect(linesBelow(path.join(project.dir, "data"))).toHaveLength(48));
    await command.stop("SIGTERM");
    const counts = `select count(*), sum(delay_seconds)::int, round(max(speed_kmh), 1), min(vehicle_id), min(route_id)
      from marts.fct_helsinki_vehicle_positions`;
    await project.ok("run", "--select", "+fct_helsinki_vehicle_positions");
    expect(await project.rows(counts)).toEqual([[35, 35 * 30, 158.4, "22/1", "1001"]]);

    // A new group reads a topic again, as after a kill before the first commit. This time `serve` runs it.
    await cluster.produce(positions(45, 46).map(forms.keyed[1]), {}, "keyed");
    project.write({
      "collectors.yml": JSON.stringify({ collectors: { keyed: { ...collectors.keyed, group: "new" } } }),
    });
    const served = await startServe(project, "--collect", "keyed", "--select", "+fct_helsinki_vehicle_positions");
    await served.until({ 'collector_up{collector="keyed"}': 1, 'collector_records_total{collector="keyed"}': 17 });
    expect((await served.stop()).code).toBe(0);
    await project.ok("run", "--select", "+fct_helsinki_vehicle_positions");
    expect(await project.rows(counts)).toEqual([[36, 36 * 30, 162, "22/1", "1001"]]);
  });

  test("GTFS-Realtime values land as files, and a repeat changes no visit", async () => {
    const cluster = await startCluster();
    const at = (clock) => Date.parse(`2025-06-03T${clock}:00+02:00`) / 1000;
    const poll = (clock, trip_id, delay) =>
      encodePoll(at(clock), [
        { trip_update: { trip: { trip_id }, stop_time_update: [{ stop_id: "B", arrival: { delay } }] } },
      ]);
    const polls = [poll("08:05", "first", 60), poll("08:15", "second", 130), poll("08:05", "first", 60)];
    await cluster.produce([...polls.map((bytes) => ({ value: binary(bytes) })), { value: null }]);
    const trips = [
      ["first", "r", "08:00", "AB"],
      ["second", "r", "08:10", "AB"],
    ];
    const project = makeWarehouse(smallFeed("gtfs/town/2025-01-01", trips));
    const command = startCommand(project, cluster.collectors({ folder: "gtfs_realtime/town", save_as: "files" }));
    await untilCommitted(cluster, [4]);
    await command.stop("SIGTERM");

    const named = /^year=\d{4}\/month=\d\d\/day=\d\d\/\w+-\w+-0-\d\.bin$/;
    expect(Object.keys(filesBelow(path.join(project.dir, "data/gtfs_realtime/town")))).toEqual(
      polls.map(() => expect.stringMatching(named)),
    );
    await project.ok("run", "--select", "+fct_stop_visits");
    const visits = "select trip_id, delay_seconds from marts.fct_stop_visits where stop_id = 'B' order by 1";
    expect(await project.rows(visits)).toEqual([
      ["first", 60],
      ["second", 130],
    ]);
  });
});
