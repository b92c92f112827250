import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { createServer, request } from "node:http";
import { createInterface } from "node:readline";
import { CreateBucketCommand, PutObjectCommand, paginateListObjectsV2, S3Client } from "@aws-sdk/client-s3";
import { pythonEnvironment } from "../../scripts/python-environment.ts";
import { inParallel } from "../../src/support/in-parallel.ts";
import { ROOT } from "../support/project.ts";

const PYTHON = `${pythonEnvironment("lake", `${ROOT}/scripts/requirements/lake.txt`)}/bin/python`;
const SERVE = `
import sys
from moto.server import ThreadedMotoServer
server = ThreadedMotoServer("127.0.0.1", 0, verbose=False)
server.start()
print(server.get_host_and_port()[1], flush=True)
sys.stdin.read()`;

/** Runs Python with the packages of lake.txt, and gives what it prints as JSON. */
export function python(script, env = {}) {
  return JSON.parse(execFileSync(PYTHON, ["-c", script], { encoding: "utf8", env: { ...process.env, ...env } }));
}

/**
 * moto with one bucket, `lake`, behind a proxy that logs each request in `requests`. `server.fault` may be set to a
 * function of a request's line and headers that names what to do with it: a status, optionally with S3's code for the
 * error ("501 NotImplemented"), "cut" (end the body early) or "lose" (drop the reply).
 */
export async function startS3() {
  const moto = spawn(PYTHON, ["-c", SERVE], { stdio: ["pipe", "pipe", "ignore"] });
  const [port] = await once(createInterface(moto.stdout), "line");
  const server = { requests: [], fault: () => undefined };
  const proxy = createServer((incoming, reply) => {
    const line = `${incoming.method} ${decodeURIComponent(incoming.url).replace(/\?x-id=\w+$/, "")}`;
    server.requests.push(line);
    const fault = server.fault(line, incoming.headers);
    const [, status, code] = /^(\d+) ?(.*)/.exec(fault) ?? [];
    const body = code && `<Error><Code>${code}</Code><Message>refused</Message></Error>`;
    if (status) return void incoming.resume().on("end", () => reply.writeHead(Number(status)).end(body));
    const onward = request(
      { host: "127.0.0.1", port, method: incoming.method, path: incoming.url, headers: incoming.headers },
      (answer) => {
        if (fault === "lose") return void reply.destroy();
        reply.writeHead(answer.statusCode, answer.headers);
        if (fault === "cut") answer.once("data", (bytes) => reply.write(bytes.subarray(0, 5), () => reply.destroy()));
        else answer.pipe(reply);
      },
    );
    incoming.pipe(onward);
  }).listen(0, "127.0.0.1");
  await once(proxy, "listening");

  const credentials = { accessKeyId: "test", secretAccessKey: "not-a-real-secret" };
  const client = new S3Client({
    endpoint: `http://127.0.0.1:${port}`,
    region: "us-east-1",
    forcePathStyle: true,
    credentials,
  });
  await client.send(new CreateBucketCommand({ Bucket: "lake" }));
  const envFor = (at) => ({
    AWS_ENDPOINT_URL: `http://127.0.0.1:${at}`,
    AWS_ACCESS_KEY_ID: credentials.accessKeyId,
    AWS_SECRET_ACCESS_KEY: credentials.secretAccessKey,
    AWS_REGION: "us-east-1",
    AWS_EC2_METADATA_DISABLED: "true",
  });
  return Object.assign(server, {
    /** As `makeProject` takes it. */
    target: { name: "duckdb", env: envFor(proxy.address().port) },
    /** For Python, which runs while this process, and so the proxy, is blocked. */
    directEnv: { ...envFor(port), AWS_ALLOW_HTTP: "true" },
    put: (files, more) =>
      inParallel(Object.entries(files), 8, ([Key, Body]) =>
        client.send(new PutObjectCommand({ Bucket: "lake", Key, Body: Buffer.from(Body), ...more })),
      ),
    async keys(Prefix) {
      const keys = [];
      for await (const page of paginateListObjectsV2({ client }, { Bucket: "lake", Prefix }))
        keys.push(...(page.Contents ?? []).map(({ Key }) => Key));
      return keys;
    },
    stop() {
      client.destroy();
      proxy.close().closeAllConnections();
      moto.kill();
    },
  });
}
