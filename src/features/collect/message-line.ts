import { isUtf8 } from "node:buffer";

/** One message as one line of JSON, with any fields of `more`. No payload can break the line or lose content. */
export function messageLine(receivedAt: Date, topic: string, payload: Buffer | null, more: object = {}): string {
  return `${JSON.stringify({ received_at: receivedAt, topic, ...more }).slice(0, -1)},${payloadField(payload)}}`;
}

function payloadField(payload: Buffer | null): string {
  if (!payload) return '"payload":null';
  if (!isUtf8(payload)) return `"payload_base64":"${payload.toString("base64")}"`;
  return `"payload":${objectLine(payload) ?? JSON.stringify(payload.toString())}`;
}

/** The bytes on one line, if they are a JSON object. It keeps its own text, and so its digits. */
export function objectLine(bytes: Buffer): string | undefined {
  const text = bytes.toString();
  // In valid JSON a line break can only be white space.
  return isUtf8(bytes) && isJsonObject(text) ? text.replace(/[\r\n]/g, " ") : undefined;
}

function isJsonObject(text: string): boolean {
  try {
    return text.trimStart().startsWith("{") && Boolean(JSON.parse(text));
  } catch {
    return false;
  }
}
