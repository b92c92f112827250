import { portableSuite } from "../support/portable-suite.ts";
import { engine } from "./engine.ts";

portableSuite(engine);
