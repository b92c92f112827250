import { historySuite } from "../support/history-suite.ts";
import { engine } from "./engine.ts";

historySuite(engine);
