import { spawn } from "node:child_process";
import { once } from "node:events";
import { userInfo } from "node:os";
import path from "node:path";
import { connectAsync } from "mqtt";
import { expect, onTestFinished, test } from "vitest";
import { eventually, linesBelow, startCollectors } from "../support/collecting.ts";
import { startHttpServer } from "../support/http-server.ts";
import { makeProject, scratchFolder, writeFiles } from "../support/project.ts";

// The broker of `npm test` speaks only MQTT 3.1.1. Mosquitto speaks 5, and has real limits on its queues.
async function startMosquitto(...settings) {
  const [folder, placeholder] = [scratchFolder(), await startHttpServer()];
  const { port } = new URL(placeholder.url);
  placeholder.close();
  const own = [`listener ${port} 127.0.0.1`, `user ${userInfo().username}`, "persistence true", ...settings];
  writeFiles(folder, { "mosquitto.conf": `${own.join("\n")}\n` });

  const start = async () => {
    const env = { PATH: `${process.env.PATH}:/usr/sbin` };
    const child = spawn("mosquitto", ["-c", "mosquitto.conf"], { cwd: folder, env });
    onTestFinished(() => child.kill("SIGKILL"));
    await once(child, "spawn").catch(({ message }) => expect.fail(`This test needs Debian's "mosquitto": ${message}`));
    let log = "";
    child.stderr.on("data", (text) => {
      log += text;
    });
    await eventually(() => expect(log).toContain("running"));
    return child;
  };
  const running = await start();
  const restart = async () => {
    running.kill("SIGTERM");
    await once(running, "close");
    await start();
  };
  const url = `mqtt://127.0.0.1:${port}`;
  return {
    url,
    restart,
    collectors: { fleet: { type: "mqtt", url, folder: "fleet", topics: ["#"], roll_every: "1s" } },
  };
}

async function publish(url, payloads, topic = "bus") {
  const client = await connectAsync(url);
  for (const payload of payloads) await client.publishAsync(topic, payload, { qos: 1 });
  await client.endAsync();
}

test("nothing is lost in a burst longer than the broker's queue, or across its restart", async () => {
  const { url, restart, collectors } = await startMosquitto("allow_anonymous true", "max_queued_messages 100");
  const project = makeProject({ "collectors.yml": JSON.stringify({ collectors }) });
  const { child, output } = project.start("collect", "fleet");
  onTestFinished(() => child.kill("SIGKILL"));
  await eventually(() => expect(output()).toContain("subscribed"));
  const sent = Array.from({ length: 550 }, (_, index) => String(index));
  const landed = () => new Set(linesBelow(path.join(project.dir, "data")).map(({ payload }) => payload));

  child.kill("SIGSTOP");
  await publish(url, sent.slice(0, 500));
  child.kill("SIGCONT");
  await eventually(() => expect(landed().size).toBe(500));

  child.kill("SIGSTOP");
  await restart();
  await publish(url, sent.slice(500));
  child.kill("SIGCONT");
  await eventually(() => expect(landed()).toEqual(new Set(sent)));
});

test("with client_id, a topic that was removed no longer fills the session's queue", async () => {
  const { url, collectors } = await startMosquitto("allow_anonymous true", "max_queued_messages 100");
  const root = scratchFolder();
  const subscribe = async (...topics) => {
    const run = startCollectors({ fleet: { ...collectors.fleet, client_id: "depot", topics } }, { root });
    await eventually(() => expect(run.told("state").at(-1).state).toBe("up"));
    return run;
  };
  await (await subscribe("bus", "tram")).stop();
  await publish(url, ["dropped"], "tram");
  await publish(url, ["queued"]);
  await (await subscribe("bus")).stop();
  await publish(url, Array(150).fill("unwanted"), "tram");
  await publish(url, ["queued later"]);

  const { data } = await subscribe("bus", "$share/depot/ferry/+");
  await publish(url, ["shared"], "ferry/1");
  const landed = () => new Set(linesBelow(data).map(({ payload }) => payload));
  await eventually(() => expect(landed()).toEqual(new Set(["queued", "queued later", "shared"])));
});

test("a refused login stops the collector with the cause", async () => {
  const { collectors } = await startMosquitto("allow_anonymous false");
  await expect(startCollectors(collectors).done).rejects.toThrow(/fleet: .*Not authorized/);
});
