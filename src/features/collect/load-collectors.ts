import { existsSync } from "node:fs";
import path from "node:path";
import * as z from "zod";
import { readYaml } from "../../project/parse-yaml.ts";
import { didYouMean } from "../../support/did-you-mean.ts";
import { UsageError } from "../../support/errors.ts";
import type { Collector } from "./collector.ts";
import { mqttFields } from "./collector-fields.ts";
import { jsonApiSchema } from "./json-api.ts";
import { kafkaSchema } from "./kafka-fields.ts";

export const COLLECTORS_FILE = "collectors.yml";

/** A further `type` of collector: a schema with defaults, and perhaps the rules of an API. */
export type Preset = z.ZodType<Collector> & z.core.$ZodTypeDiscriminable;

export function collectorsSchema(presets: readonly Preset[]): z.ZodType<{ collectors: Record<string, Collector> }> {
  const mqtt = mqttFields.extend({ type: z.literal("mqtt") });
  return z.strictObject({
    collectors: z
      .record(
        z.string().regex(/^\w[\w-]*$/),
        z.discriminatedUnion("type", [mqtt, kafkaSchema, jsonApiSchema, ...presets]),
      )
      .describe("Collectors by name, for `headway collect NAME`. A name has letters, digits, _ and -."),
  });
}

/** All collectors of the project's collectors.yml. Undefined if it has no such file. */
export function declaredCollectors(root: string, presets: readonly Preset[]): Map<string, Collector> | undefined {
  const file = path.join(root, COLLECTORS_FILE);
  if (!existsSync(file)) return undefined;
  return new Map(Object.entries(readYaml(file, collectorsSchema(presets), COLLECTORS_FILE).value.collectors));
}

/** The named collectors of the project's collectors.yml. */
export function loadCollectors(
  root: string,
  names: readonly string[],
  presets: readonly Preset[],
): Map<string, Collector> {
  const declared = declaredCollectors(root, presets);
  if (!declared) {
    throw new UsageError({ message: `there is no ${COLLECTORS_FILE} in ${root}`, hint: "Declare a collector there." });
  }
  return new Map(
    names.map((name) => {
      const collector = declared.get(name);
      if (collector) return [name, collector];
      throw new UsageError({
        place: { file: COLLECTORS_FILE },
        message: `there is no collector "${name}"`,
        hint: didYouMean(name, declared.keys()) ?? `The collectors are ${[...declared.keys()].join(", ")}.`,
      });
    }),
  );
}
