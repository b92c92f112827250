import { ENGINES } from "../support/engines.ts";
import { historySuite } from "../support/history-suite.ts";

for (const engine of ENGINES) historySuite(engine);
