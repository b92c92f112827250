import * as z from "zod";
import { collectorsSchema } from "../src/features/collect/load-collectors.ts";
import { dashboardSchema } from "../src/features/dashboards/dashboard-schema.ts";
import { monitorSchema } from "../src/features/monitor/load-monitor.ts";
import { profileSchema } from "../src/project/profile-schema.ts";
import { projectSchema } from "../src/project/project-schema.ts";
import { propertiesSchema } from "../src/project/properties-schema.ts";
import { COLLECTOR_PRESETS } from "../src/transit/collector-presets.ts";

/** For each kind of YAML file, the JSON Schema of what its validator takes. */
export function jsonSchemas(): Record<string, unknown> {
  const validators: Record<string, z.ZodType> = {
    project: projectSchema,
    profiles: profileSchema,
    properties: propertiesSchema,
    dashboard: dashboardSchema,
    collectors: collectorsSchema(COLLECTOR_PRESETS),
    monitor: monitorSchema,
  };
  return Object.fromEntries(
    Object.entries(validators).map(([name, schema]) => [
      name,
      {
        ...z.toJSONSchema(schema, { io: "input", target: "draft-7", reused: "ref" }),
        patternProperties: { "^x-": {} },
      },
    ]),
  );
}
