import { environmentSuite } from "../support/environment-suite.ts";
import { engine } from "./engine.ts";

environmentSuite(engine);
