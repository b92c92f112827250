import type { Command } from "commander";

export function registerSuperset(_program: Command): void {}
