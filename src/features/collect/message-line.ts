import { isUtf8 } from "node:buffer";

/** One message as one line of JSON. No payload can break the line or lose content. */
export function messageLine(receivedAt: Date, topic: string, payload: Buffer): string {
  return `{"received_at":"${receivedAt.toISOString()}","topic":${JSON.stringify(topic)},${payloadField(payload)}}`;
}

function payloadField(payload: Buffer): string {
  if (!isUtf8(payload)) return `"payload_base64":"${payload.toString("base64")}"`;
  const text = payload.toString();
  // An object keeps its own text, and so its digits. In valid JSON a line break can only be white space.
  return `"payload":${isJsonObject(text) ? text.replace(/[\r\n]/g, " ") : JSON.stringify(text)}`;
}

function isJsonObject(text: string): boolean {
  try {
    return text.trimStart().startsWith("{") && Boolean(JSON.parse(text));
  } catch {
    return false;
  }
}
