import { readFileSync } from "node:fs";
import path from "node:path";
import { createSecureContext } from "node:tls";
import { messageOf, UsageError } from "../../support/errors.ts";
import type { CollectorContext, KafkaCollector, MqttCollector } from "./collector.ts";

/** A collector's PEM files, checked. `lacking` is the setting that would turn TLS on, if it is off. */
export function readCertificates(
  collector: MqttCollector | KafkaCollector,
  { root, name }: CollectorContext,
  lacking: string | undefined,
): { ca?: Buffer; cert?: Buffer; key?: Buffer } {
  const read = (file: string | undefined): Buffer | undefined =>
    file === undefined ? undefined : readFileSync(path.resolve(root, file));
  try {
    const files = { ca: read(collector.ca_file), cert: read(collector.cert_file), key: read(collector.key_file) };
    if (lacking && Object.values(files).some(Boolean)) throw new Error(`they need ${lacking}`);
    createSecureContext(files);
    return files;
  } catch (error) {
    throw new UsageError(`collector "${name}" cannot use its certificate files: ${messageOf(error)}`);
  }
}
