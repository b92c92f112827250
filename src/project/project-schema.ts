import * as z from "zod";
import { configShape, names } from "./config-schema.ts";

const settings = Object.fromEntries(Object.entries(configShape).map(([key, schema]) => [`+${key}`, schema.optional()]));

/** Keys with `+` are settings; the others name folders or files. */
export interface FolderTree {
  readonly [key: string]: unknown;
}

const folderTree: z.ZodType<FolderTree> = z.object(settings).catchall(z.lazy(() => folderTree.nullable()));

export const varsSchema = z.record(z.string(), z.unknown()).describe('Values for {{var "name"}}.');

export const projectSchema = z.strictObject({
  name: z.string().min(1).describe("The project's name."),
  version: z.union([z.string(), z.number()]).optional().describe("Your own version. Headway does not read it."),
  data: z.string().min(1).optional().describe("The data folder, unless --data names another."),
  vars: varsSchema.nullish(),
  parameters: names
    .optional()
    .describe("Variables that differ from run to run. A new value extends incremental models."),
  models: folderTree.nullish().describe("Settings by folder below models/."),
  seeds: folderTree.nullish().describe("Settings by folder below seeds/."),
});
