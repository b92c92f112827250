import { generateKeyPairSync, sign } from "node:crypto";

// Node can read certificates but not make them, and a private key does not belong in the repository.
function der(tag, ...parts) {
  const body = Buffer.concat(parts.map((part) => Buffer.from(part)));
  const { length } = body;
  const size = length < 128 ? [length] : length < 256 ? [0x81, length] : [0x82, length >> 8, length & 0xff];
  return Buffer.concat([Buffer.from([tag, ...size]), body]);
}
const sequence = (...parts) => der(0x30, ...parts);
const oid = (...bytes) => der(0x06, bytes);

/** A fresh key and a certificate for 127.0.0.1 that it signed itself, as PEM. */
export function selfSigned() {
  const { publicKey, privateKey } = generateKeyPairSync("ed25519");
  const ed25519 = sequence(oid(0x2b, 0x65, 0x70));
  const name = sequence(der(0x31, sequence(oid(0x55, 4, 3), der(0x0c, "test"))));
  const validity = sequence(der(0x17, "200101000000Z"), der(0x18, "99991231235959Z"));
  const altName = sequence(oid(0x55, 0x1d, 0x11), der(0x04, sequence(der(0x87, [127, 0, 0, 1]))));
  const [version3, serial] = [der(0xa0, der(0x02, [2])), der(0x02, [1])];
  const subjectKey = publicKey.export({ type: "spki", format: "der" });
  const content = sequence(version3, serial, ed25519, name, validity, name, subjectKey, der(0xa3, sequence(altName)));
  const certificate = sequence(content, ed25519, der(0x03, [0], sign(null, content, privateKey)));
  return {
    key: privateKey.export({ type: "pkcs8", format: "pem" }),
    cert: `-----BEGIN CERTIFICATE-----\n${certificate.toString("base64")}\n-----END CERTIFICATE-----\n`,
  };
}
