import { once } from "node:events";
import { chmodSync } from "node:fs";
import { createServer } from "node:net";
import path from "node:path";
import { afterAll, afterEach, beforeEach, describe, expect, inject, test, vi } from "vitest";
import { connectTo, freePort, startPostgres } from "../../scripts/start-postgres.ts";
import { openPostgresReader } from "../../src/engines/postgres/engine.ts";
import { makeCertificate, makeRevocationList } from "../support/certificates.ts";
import { scratchFolder, writeFiles } from "../support/project.ts";

const SECRET = "p@ss:w/rd+ 한%";
const authority = makeCertificate("authority");
const files = scratchFolder();
const file = (name) => path.join(files, name);

const [own, client] = [makeCertificate("db.test", authority), makeCertificate("by_cert", authority)];
writeFiles(files, {
  "root.crt": authority.cert,
  "other.crt": makeCertificate("other").cert,
  "client.crt": client.cert,
  "client.key": client.key,
  "two.crl": makeRevocationList(makeCertificate("other")) + makeRevocationList(authority),
  "revoked/0123abcd.r0": makeRevocationList(authority),
});
const rules = [
  "hostssl all by_cert 127.0.0.1/32 cert",
  "hostssl all only_tls 127.0.0.1/32 scram-sha-256",
  "hostnossl all only_plain 127.0.0.1/32 scram-sha-256",
  "host all postgres,either 127.0.0.1/32 scram-sha-256",
  "local all either scram-sha-256",
  "host all trusted 127.0.0.1/32 trust",
  "host all in_clear 127.0.0.1/32 password",
];
const server = await startPostgres({
  settings: { ssl: "on", ssl_ca_file: "root.crt" },
  files: {
    "server.crt": own.cert,
    "server.key": own.key,
    "root.crt": authority.cert,
    "pg_hba.conf": rules.join("\n"),
  },
});
afterAll(() => server.stop());
const port = server.env.PGPORT;
const admin = await connectTo(server.env);
for (const role of ["by_cert", "only_tls", "only_plain", "either", "trusted", "in_clear"]) {
  await admin.query(`create role ${role} login password '${SECRET}'`);
}
await admin.query('create database "서울 db"');
await admin.end();

function setVariables(variables) {
  for (const [name, value] of Object.entries(variables)) vi.stubEnv(name, value);
}
beforeEach(() => setVariables({ ...server.env, PGUSER: "either", PGPASSWORD: SECRET, HOME: scratchFolder() }));
afterEach(() => vi.unstubAllEnvs());

/** `user database tls|plain` of a connection, or the one line that says why there is none. */
async function outcome(target = {}) {
  try {
    const reader = await openPostgresReader({ name: "postgres", type: "postgres", threads: 1, ...target });
    const { rows } = await reader.query(`select current_user, current_database(),
      case when ssl then 'tls' else 'plain' end from pg_stat_ssl where pid = pg_backend_pid()`);
    await reader.close();
    return rows[0].join(" ");
  } catch (error) {
    expect(error.message).not.toContain("p@ss");
    expect(error.problems[0].message).not.toContain("\n");
    return error.message;
  }
}

describe("TLS", () => {
  test.each([
    ["", "either", /tls$/],
    ["sslmode=disable", "either", /plain$/],
    ["sslmode=disable", "only_tls", /no pg_hba.conf entry.*no encryption/],
    ["sslmode=allow", "either", /plain$/],
    ["sslmode=allow", "only_tls", /tls$/],
    ["sslmode=prefer", "only_plain", /plain$/],
    ["sslmode=require", "either", /tls$/],
    ["sslmode=require", "only_plain", /no pg_hba.conf entry/],
    ["sslmode=require channel_binding=require", "either", /tls$/],
    ["sslmode=disable channel_binding=require", "either", /channel_binding is required/],
    ["sslmode=require sslrootcert=./other.crt", "either", /certificate/],
    ["sslmode=verify-ca", "either", /needs a root certificate/],
    ["sslmode=verify-ca sslrootcert=./missing.crt", "either", /missing\.crt does not exist/],
    ["sslmode=verify-ca sslrootcert=./other.crt", "either", /certificate/],
    ["sslmode=verify-ca sslrootcert=./root.crt host=wrong.test hostaddr=127.0.0.1", "either", /tls$/],
    ["sslmode=verify-full sslrootcert=./root.crt host=wrong.test hostaddr=127.0.0.1", "either", /does not match/],
    ["sslmode=verify-full sslrootcert=./root.crt host=db.test hostaddr=127.0.0.1", "either", /tls$/],
    ["sslmode=verify-full sslrootcert=./root.crt", "either", /tls$/],
    ["sslrootcert=system", "either", /certificate/],
    ["sslcert=./client.crt sslkey=./client.key", "by_cert", /^by_cert postgres tls$/],
    ["sslmode=require", "by_cert", /requires a valid client certificate/],
    [
      "sslcert=./client.crt sslkey=./client.key sslcertmode=disable sslmode=require",
      "by_cert",
      /requires a valid client/,
    ],
    ["sslrootcert=system sslmode=disable", "either", /needs sslmode=verify-full/],
    ["sslnegotiation=direct", "only_plain", /needs sslmode=require/],
    ["sslnegotiation=direct sslmode=require", "either", /tls$/],
    ["requiressl=1", "only_plain", /no pg_hba.conf entry/],
    ["channel_binding=require", "trusted", /channel_binding is required/],
    ["channel_binding=require", "in_clear", /channel_binding is required/],
    ["sslmode=verify-ca sslrootcert=./root.crt sslcrl=./two.crl", "either", /certificate revoked/],
    ["sslmode=verify-ca sslrootcert=./root.crt sslcrldir=./revoked", "either", /certificate revoked/],
    ["sslmode=verify-ca sslrootcert=./root.crt sslcrldir=./", "either", /holds no revocation list/],
    ["sslmode=yes", "either", /sslmode is "yes", but must be one of/],
  ])("%s as %s: %s", async (settings, user, expected) => {
    expect(await outcome({ url: `${settings.replaceAll("./", `${files}/`)} user=${user}` })).toMatch(expected);
  });

  test("the variables and ~/.postgresql/root.crt count", async () => {
    setVariables({ PGSSLMODE: "verify-full" });
    writeFiles(process.env.HOME, { ".postgresql/root.crt": authority.cert });
    expect(await outcome()).toBe("either postgres tls");
    setVariables({ PGSSLROOTCERT: file("other.crt") });
    expect(await outcome()).toMatch(/certificate/);
    expect(await outcome({ sslrootcert: file("root.crt") })).toBe("either postgres tls");
  });

  test("a server without TLS serves `prefer` but not `require`", async () => {
    setVariables(inject("postgres"));
    expect(await outcome()).toBe("postgres postgres plain");
    expect(await outcome({ sslmode: "require" })).toMatch(/does not support SSL/);
  });
});

describe("security settings in the environment", () => {
  test.each([
    [{ PGREQUIRESSL: "1" }, "only_plain", /no pg_hba.conf entry/],
    [{ PGREQUIRESSL: "1", PGSSLMODE: "disable" }, "either", /plain$/],
    [{ PGREQUIRESSL: "0" }, "only_plain", /plain$/],
    [{ PGREQUIREAUTH: "scram-sha-256" }, "either", /tls$/],
    [{ PGREQUIREAUTH: "scram-sha-256" }, "trusted", /require_auth does not allow the server's method, none/],
    [{ PGREQUIREAUTH: "scram-sha-256,md5" }, "in_clear", /does not allow the server's method, password/],
    [{ PGREQUIREAUTH: "gss" }, "either", /does not allow the server's method, scram-sha-256/],
    [{ PGREQUIREAUTH: "password" }, "in_clear", /tls$/],
    [{ PGREQUIREAUTH: "none" }, "trusted", /tls$/],
    [{ PGREQUIREAUTH: "!password,!md5" }, "trusted", /tls$/],
    [{ PGREQUIREAUTH: "!none" }, "trusted", /does not allow/],
    [{ PGREQUIREAUTH: "md5,!none" }, "either", /require_auth is "md5,!none", but must/],
    [{ PGREQUIREAUTH: "!scram" }, "either", /require_auth is "!scram", but must/],
    [{ PGREQUIREPEER: "postgres", PGHOST: server.folder }, "either", /cannot check it/],
    [{ PGSSLCERTMODE: "require" }, "either", /sslcertmode is "require".*\n.*PGSSLCERTMODE/],
    [{ PGSSLSNI: "0" }, "either", /sslsni is "0"/],
    [{ PGGSSENCMODE: "require" }, "either", /gssencmode is "require"/],
    [{ PGMINPROTOCOLVERSION: "3.2" }, "either", /min_protocol_version is "3.2"/],
  ])("%o as %s: %s", async (variables, user, expected) => {
    setVariables(variables);
    expect(await outcome({ user })).toMatch(expected);
  });

  test("the newest version of TLS can be limited", async () => {
    setVariables({ PGSSLMAXPROTOCOLVERSION: "TLSv1.2" });
    const reader = await openPostgresReader({ threads: 1 });
    const { rows } = await reader.query("select version from pg_stat_ssl where pid = pg_backend_pid()");
    await reader.close();
    expect(rows).toEqual([["TLSv1.2"]]);
  });

  test("a server that asks in a way that is not allowed never gets the password", async () => {
    const asksInClear = Buffer.from([0x52, 0, 0, 0, 8, 0, 0, 0, 3]);
    const mock = createServer().listen(0, "127.0.0.1");
    await once(mock, "listening");
    const heard = once(mock, "connection").then(async ([socket]) => {
      let text = "";
      socket.on("data", (piece) => {
        text += piece;
      });
      socket.once("data", () => socket.write(asksInClear));
      await once(socket, "close");
      return text;
    });
    const url = `port=${mock.address().port} sslmode=disable require_auth=scram-sha-256`;
    expect(await outcome({ url })).toMatch(/does not allow/);
    expect(await heard).toMatch(/either/);
    expect(await heard).not.toContain(SECRET);
    mock.close();
  });
});

describe("addresses", () => {
  test("a URL overrides the variables, and the target's keys override the URL", async () => {
    setVariables({ PGPASSWORD: "wrong", PGSSLMODE: "disable" });
    const [password, database] = [SECRET, "서울 db"].map(encodeURIComponent);
    const url = `postgresql://only_tls:${password}@127.0.0.1:${port}/${database}?sslmode=require`;
    expect(await outcome({ url })).toBe("only_tls 서울 db tls");
    expect(await outcome({ url, database: "postgres" })).toBe("only_tls postgres tls");
    expect(await outcome({ url: `dbname = '서울 db' password='${SECRET}'` })).toBe("either 서울 db plain");
    const plus = `postgres://?password=${password.replace("%2B", "+")}`;
    expect(await outcome({ url: plus })).toBe("either postgres plain");
  });

  test("a socket is named by its folder", async () => {
    expect(await outcome({ host: server.folder })).toBe("either postgres plain");
    expect(await outcome({ url: `postgres:///postgres?host=${server.folder}` })).toBe("either postgres plain");
    expect(await outcome({ url: `postgres://${encodeURIComponent(server.folder)}` })).toBe("either postgres plain");
  });

  test("of several hosts, the first that will do is taken", async () => {
    const url = `postgres://127.0.0.1:${await freePort()},127.0.0.1:${port}/postgres?target_session_attrs=`;
    expect(await outcome({ url: `${url}read-write` })).toBe("either postgres tls");
    expect(await outcome({ url: `${url}standby` })).toMatch(/connection refused.*not standby/);
  });

  test("a service file fills in what is not given", async () => {
    writeFiles(process.env.HOME, {
      ".pg_service.conf": "[a]\nuser=nobody\n\n[bi]\n# why\nuser=only_plain\n[c]\nuser=c\n",
    });
    setVariables({ PGSERVICE: "bi" });
    expect(await outcome()).toBe("only_plain postgres plain");
    expect(await outcome({ url: "service=d" })).toMatch(/service "d" is not defined/);
  });

  test("the system's service file comes after the user's, and no line of a service is passed over", async () => {
    const system = scratchFolder();
    writeFiles(system, {
      "pg_service.conf": "[bi]\nuser=nobody\n[all]\r\nuser=only_tls\r\nuser=nobody\r\n[typo]\nsslmode = require\n",
    });
    writeFiles(process.env.HOME, { ".pg_service.conf": "[bi]\nuser=only_plain\n" });
    setVariables({ PGSYSCONFDIR: system });
    expect(await outcome({ url: "service=bi" })).toBe("only_plain postgres plain");
    expect(await outcome({ url: "service=all" })).toBe("only_tls postgres tls");
    expect(await outcome({ url: "service=typo" })).toMatch(/line 7 of .*pg_service\.conf/);
    setVariables({ PGSERVICEFILE: file("absent.conf") });
    expect(await outcome({ url: "service=all" })).toMatch(/absent\.conf does not exist/);
  });

  test("the password file is matched line by line, and only if it is private", async () => {
    setVariables({ PGPASSWORD: "" });
    expect(await outcome()).toMatch(/a password is needed; set PGPASSWORD/);
    const lines = `127.0.0.1:1:*:either:wrong\r\n*:${port}:postgres:either:${SECRET.replace(":", "\\:")}\r\n`;
    writeFiles(process.env.HOME, { ".pgpass": lines });
    const passfile = path.join(process.env.HOME, ".pgpass");
    chmodSync(passfile, 0o644);
    expect(await outcome()).toMatch(/others can read it/);
    chmodSync(passfile, 0o600);
    expect(await outcome()).toBe("either postgres tls");
    setVariables({ HOME: scratchFolder(), PGPASSFILE: passfile });
    expect(await outcome()).toBe("either postgres tls");
  });

  test("a bad URL is refused without being repeated", async () => {
    expect(await outcome({ url: `postgres://either:${SECRET}@127.0.0.1:${port}/postgres` })).toMatch(/malformed/);
    expect(await outcome({ url: `postgres://127.0.0.1:${port}/p@ss@127.0.0.1` })).toMatch(/malformed/);
    expect(await outcome({ url: "mysql://either:p@ss@127.0.0.1/db" })).toMatch(/malformed/);
    expect(await outcome({ url: "postgres://?sslmod=require" })).toMatch(/"sslmod" is not supported\n.*"sslmode"/);
  });

  test("a host that never answers is given up on", async () => {
    const silent = createServer((socket) => socket.resume()).listen(0, "127.0.0.1");
    await once(silent, "listening");
    expect(await outcome({ url: `port=${silent.address().port} connect_timeout=0.2` })).toMatch(/did not answer/);
    silent.close();
  });
});
