import { isUtf8 } from "node:buffer";
import { UsageError } from "../support/errors.ts";

/**
 * The text of a project file (SQL or YAML): UTF-8 or UTF-16, with LF line ends and composed letters.
 * A legacy code page is refused, since nothing in such a file says which one it is.
 */
export function decodeProjectFile(bytes: Buffer, file: string): string {
  const text = decodeUtf16(bytes, file) ?? decodeUtf8(bytes, file);
  return text
    .replace(/^\uFEFF/, "")
    .replace(/\r\n?/g, "\n")
    .normalize("NFC");
}

function decodeUtf16(bytes: Buffer, file: string): string | undefined {
  if (bytes.length < 2) return undefined;
  const mark = bytes.readUInt16BE(0);
  const little = mark === 0xfffe || bytes[1] === 0;
  if (!little && mark !== 0xfeff && bytes[0] !== 0) return undefined;
  if (bytes.length % 2) throw refusal(file, 1, "starts as UTF-16 but ends in half a character");
  const text = (little ? bytes : Buffer.from(bytes).swap16()).toString("utf16le");
  if (text.includes("\0")) throw refusal(file, 1, "is neither UTF-8 nor UTF-16 text");
  return text;
}

function decodeUtf8(bytes: Buffer, file: string): string {
  const text = bytes.toString("utf8");
  if (isUtf8(bytes)) return text;
  const line = text.slice(0, text.indexOf("\uFFFD")).split("\n").length;
  throw refusal(file, line, "is not UTF-8; it seems to be in a legacy code page, and does not say which");
}

function refusal(file: string, line: number, cause: string): UsageError {
  return new UsageError({ place: { file, line }, message: `the file ${cause}`, hint: "Save it as UTF-8." });
}
