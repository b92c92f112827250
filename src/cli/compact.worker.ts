import { once } from "node:events";
import { getPriority, setPriority } from "node:os";
import { type CompactFlags, compactCommand } from "./compact-command.ts";
import type { GlobalFlags } from "./flags.ts";
import { invoke } from "./invoke.ts";

// Where cores are few, runs and collectors go first.
setPriority(Math.max(5, getPriority()));
// If `serve` is killed, this ends too. A compaction may stop at any point.
process.once("disconnect", () => process.exit(1));
const [flags] = (await once(process, "message")) as [CompactFlags & GlobalFlags];
process.channel?.unref();
process.exitCode = await invoke(compactCommand, [], flags);
