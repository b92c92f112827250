// Writes seeds/sample/ anew. The generators are seeded, so it changes only when they do.
import { readdirSync, rmSync } from "node:fs";
import path from "node:path";
import { writeAllSamples } from "./areas.ts";

const folder = path.resolve(import.meta.dirname, "../../seeds/sample");
for (const name of readdirSync(folder)) if (name !== "README.md") rmSync(path.join(folder, name), { recursive: true });
await writeAllSamples(folder);
