import type { Command } from "commander";

export function registerRoute(_program: Command): void {}
