import { createHash, createHmac, pbkdf2Sync, randomBytes } from "node:crypto";
import { once } from "node:events";
import { connect, createServer } from "node:net";
import { createServer as createTlsServer } from "node:tls";
import { onTestFinished } from "vitest";

const [SASL_HANDSHAKE, API_VERSIONS, SASL_AUTHENTICATE] = [17, 18, 36];
const [UNSUPPORTED_MECHANISM, AUTHENTICATION_FAILED] = [33, 58];
const NULL_TEXT = Buffer.from([255, 255]);

const int = (size, value) => Buffer.from(value.toString(16).padStart(size * 2, "0"), "hex");
const sized = (size, ...parts) => {
  const body = Buffer.concat(parts.map((part) => Buffer.from(part)));
  return Buffer.concat([int(size, body.length), body]);
};

/**
 * The mock cluster has no TLS and no SASL. This stands before a cluster of one broker, becomes its advertised address,
 * and lets requests through only after the login. `login` is `{ mechanism, username, password }`.
 */
export async function startFront(cluster, { tls, login }) {
  const [host, port] = cluster.brokers[0].split(":");
  const accept = (client) => {
    const broker = connect(Number(port), host);
    for (const socket of [client, broker]) {
      socket.setNoDelay(true).on("error", () => undefined);
      socket.on("close", () => [client.end(), broker.destroy()]);
    }
    relay(client, broker, login);
  };
  const server = tls ? createTlsServer(tls, accept) : createServer(accept);
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  await cluster.mock("broker_set_host_port", 1, "127.0.0.1", server.address().port);
  return `127.0.0.1:${server.address().port}`;
}

function onFrames(socket, handle) {
  let rest = Buffer.alloc(0);
  socket.on("data", (piece) => {
    rest = Buffer.concat([rest, piece]);
    while (rest.length >= 4 && rest.length >= 4 + rest.readUInt32BE()) {
      const end = 4 + rest.readUInt32BE();
      handle(rest.subarray(4, end));
      rest = rest.subarray(end);
    }
  });
}

function relay(client, broker, login) {
  const dialogue = login && (login.mechanism === "PLAIN" ? plain(login) : scram(login));
  dialogue?.next();
  let [isAdmitted, versionsId] = [!login, undefined];

  onFrames(client, (frame) => {
    const [key, id] = [frame.readInt16BE(0), frame.subarray(4, 8)];
    if (key === API_VERSIONS) versionsId = frame.readInt16BE(2) < 3 ? id : undefined;
    if (key === API_VERSIONS || isAdmitted) return broker.write(sized(4, frame));
    const body = frame.subarray(10 + frame.readInt16BE(8));
    if (key === SASL_HANDSHAKE) {
      const code = String(body.subarray(2)) === login.mechanism ? 0 : UNSUPPORTED_MECHANISM;
      return client.write(sized(4, id, int(2, code), int(4, 1), sized(2, login.mechanism)));
    }
    if (key !== SASL_AUTHENTICATE) return client.destroy();
    const { value, done } = dialogue.next(String(body.subarray(4)));
    if (value === undefined)
      return client.end(sized(4, id, int(2, AUTHENTICATION_FAILED), sized(2, "Invalid credentials"), sized(4)));
    isAdmitted = done;
    client.write(sized(4, id, int(2, 0), NULL_TEXT, sized(4, value)));
  });

  onFrames(broker, (frame) => {
    if (!versionsId?.equals(frame.subarray(0, 4))) return client.write(sized(4, frame));
    const added = [SASL_HANDSHAKE, 0, 1, SASL_AUTHENTICATE, 0, 0].map((number) => int(2, number));
    client.write(sized(4, frame.subarray(0, 6), int(4, frame.readInt32BE(6) + 2), ...added, frame.subarray(10)));
  });
}

// Each dialogue yields its answers. It returns the last one, or nothing for a wrong login.
function* plain({ username, password }) {
  return (yield) === `\0${username}\0${password}` ? "" : undefined;
}

function* scram({ mechanism, username, password }) {
  const digest = `sha${mechanism.slice(-3)}`;
  const hmac = (key, text) => createHmac(digest, key).update(text).digest();
  const salt = randomBytes(16);
  const salted = pbkdf2Sync(password, salt, 4096, Number(mechanism.slice(-3)) / 8, digest);

  const first = (yield).slice("n,,".length);
  const [, user, nonce] = /^n=([^,]*),r=([^,]*)/.exec(first);
  const challenge = `r=${nonce}${randomBytes(8).toString("hex")},s=${salt.toString("base64")},i=4096`;
  const [last, proof] = (yield challenge).split(",p=");
  const said = [first, challenge, last].join(",");
  const clientKey = hmac(salted, "Client Key");
  const signature = hmac(createHash(digest).update(clientKey).digest(), said);
  const expected = Buffer.from(clientKey.map((byte, i) => byte ^ signature[i])).toString("base64");
  if (user === username && proof === expected) return `v=${hmac(hmac(salted, "Server Key"), said).toString("base64")}`;
}
