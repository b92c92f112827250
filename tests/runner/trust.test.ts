import { ENGINES } from "../support/engines.ts";
import { trustSuite } from "../support/trust-suite.ts";

for (const engine of ENGINES) trustSuite(engine);
