import { sign } from "node:crypto";

/** Enough for values below 256 bytes. */
function der(tag, ...parts) {
  const body = Buffer.concat(parts.map((part) => Buffer.from(part)));
  return Buffer.concat([Buffer.from(body.length < 128 ? [tag, body.length] : [tag, 0x81, body.length]), body]);
}
const sequence = (...parts) => der(0x30, ...parts);
const oid = (hex) => der(0x06, Buffer.from(hex, "hex"));

/** A list in PEM by which an authority from `makeCertificate` revokes all that it issued. They share one serial number. */
export function makeRevocationList({ name, key }) {
  const [algorithm, since] = [sequence(oid("2a8648ce3d040302")), der(0x17, "200101000000Z")];
  const issuer = sequence(der(0x31, sequence(oid("550403"), der(0x0c, name))));
  const body = sequence(algorithm, issuer, since, sequence(sequence(der(0x02, [1]), since)));
  const list = sequence(body, algorithm, der(0x03, [0], sign("sha256", body, key))).toString("base64");
  return `-----BEGIN X509 CRL-----\n${list.match(/.{1,64}/g).join("\n")}\n-----END X509 CRL-----\n`;
}
