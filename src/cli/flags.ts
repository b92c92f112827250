import { type Command, InvalidArgumentError, Option } from "commander";

export interface GlobalFlags {
  readonly projectDir?: string;
  readonly target?: string;
  readonly data?: string;
  readonly vars?: string;
  readonly logFormat?: "text" | "json";
  readonly debug?: boolean;
  /** Only some commands have it. */
  readonly env?: string;
}

export type RowFormat = "table" | "csv" | "json";

export function withSelection(command: Command): Command {
  return command
    .option("-s, --select <selectors...>", "only these: name, +name, name+, @name, tag:x, path:x, source:x")
    .option("--exclude <selectors...>", "all but these");
}

export function rowFormatOption(): Option {
  return new Option("--format <format>", "how rows are written").choices(["table", "csv", "json"]).default("table");
}

export function wholeNumber(text: string): number {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError("It must be a whole number.");
  return Number(text);
}

export function envOption(): Option {
  return new Option("--env <name>", "use this environment, and leave production as it is (default: $HEADWAY_ENV)");
}
