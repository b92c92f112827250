import type { Command } from "commander";

export function registerCollect(_program: Command): void {}
