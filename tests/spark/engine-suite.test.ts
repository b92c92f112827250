import { engineSuite } from "../support/engine-suite.ts";
import { engine } from "./engine.ts";

engineSuite(engine);
