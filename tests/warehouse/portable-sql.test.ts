import { ENGINES } from "../support/engines.ts";
import { portableSuite } from "../support/portable-suite.ts";

for (const engine of ENGINES) portableSuite(engine);
