import { trustSuite } from "../support/trust-suite.ts";
import { engine } from "./engine.ts";

trustSuite(engine);
