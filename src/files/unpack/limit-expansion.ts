import { BadInput } from "../bad-input.ts";
import { LIMITS, MB } from "../limits.ts";

/** A guard against packed files made to fill the disk or to keep a run busy. */
export function limitExpansion(packedSize: number): (bytes: Buffer) => Buffer {
  let left = Math.max(LIMITS.expansionFloor, packedSize * LIMITS.expansion);
  return (bytes) => {
    left -= bytes.length;
    if (left >= 0) return bytes;
    const limit = `${LIMITS.expansion} times its size or ${LIMITS.expansionFloor / MB} MB`;
    throw new BadInput(`the file unpacks to more than the limit of ${limit}`, { hint: "If it is real, unpack it." });
  };
}
