import { generateKeyPairSync, sign, X509Certificate } from "node:crypto";

// Node reads certificates but cannot make them, and the tests may need nothing but Node. So here is the least X.509.
function der(tag, ...parts) {
  const body = Buffer.concat(parts.map((part) => Buffer.from(part)));
  const size = body.length;
  const length = size < 128 ? [size] : size < 256 ? [0x81, size] : [0x82, size >> 8, size & 255];
  return Buffer.concat([Buffer.from([tag, ...length]), body]);
}
const sequence = (...parts) => der(0x30, ...parts);
const oid = (hex) => der(0x06, Buffer.from(hex, "hex"));
const commonName = (name) => sequence(der(0x31, sequence(oid("550403"), der(0x0c, name))));
const ECDSA_WITH_SHA256 = sequence(oid("2a8648ce3d040302"));
const IS_AUTHORITY = sequence(oid("551d13"), der(0x04, sequence(der(0x01, [0xff]))));
const FOR_LOOPBACK = sequence(oid("551d11"), der(0x04, sequence(der(0x87, [127, 0, 0, 1]))));

/** `{ name, cert, key }` in PEM: an authority, or with an `issuer` a certificate for `name` and 127.0.0.1. */
export function makeCertificate(name, issuer) {
  const { publicKey, privateKey } = generateKeyPairSync("ec", { namedCurve: "P-256" });
  const key = privateKey.export({ type: "pkcs8", format: "pem" });
  const body = sequence(
    der(0xa0, der(0x02, [2])),
    der(0x02, [1]),
    ECDSA_WITH_SHA256,
    commonName(issuer?.name ?? name),
    sequence(der(0x17, "200101000000Z"), der(0x18, "99991231235959Z")),
    commonName(name),
    publicKey.export({ type: "spki", format: "der" }),
    der(0xa3, sequence(issuer ? FOR_LOOPBACK : IS_AUTHORITY)),
  );
  const signature = der(0x03, [0], sign("sha256", body, issuer?.key ?? key));
  return { name, key, cert: new X509Certificate(sequence(body, ECDSA_WITH_SHA256, signature)).toString() };
}

/** A list in PEM by which an authority from `makeCertificate` revokes all that it issued. They share one serial number. */
export function makeRevocationList({ name, key }) {
  const since = der(0x17, "200101000000Z");
  const body = sequence(ECDSA_WITH_SHA256, commonName(name), since, sequence(sequence(der(0x02, [1]), since)));
  const list = sequence(body, ECDSA_WITH_SHA256, der(0x03, [0], sign("sha256", body, key))).toString("base64");
  return `-----BEGIN X509 CRL-----\n${list.match(/.{1,64}/g).join("\n")}\n-----END X509 CRL-----\n`;
}
