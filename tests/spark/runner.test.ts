// These suites share one server, which has one catalog. In one file they take turns, while the other files, which
// have servers of their own, run beside them.
import { describe } from "vitest";
import { engineSuite } from "../support/engine-suite.ts";
import { environmentSuite } from "../support/environment-suite.ts";
import { historySuite } from "../support/history-suite.ts";
import { portableSuite } from "../support/portable-suite.ts";
import { trustSuite } from "../support/trust-suite.ts";
import { engine } from "./engine.ts";

for (const name of ["reader", "exports", "publish", "project"]) {
  describe(name, async () => void (await import(`./${name}-suite.ts`)));
}
for (const suite of [portableSuite, engineSuite, environmentSuite, historySuite, trustSuite]) suite(engine);
