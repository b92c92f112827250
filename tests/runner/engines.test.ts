import { engineSuite } from "../support/engine-suite.ts";
import { ENGINES } from "../support/engines.ts";

for (const engine of ENGINES) engineSuite(engine);
