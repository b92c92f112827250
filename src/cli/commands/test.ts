import { type Command, Option } from "commander";
import type { Selection } from "../../compile/select.ts";
import type { TestResult } from "../../run/events.ts";
import { action } from "../action.ts";
import { envOption, withSelection } from "../flags.ts";

interface Flags extends Selection {
  readonly junit?: string;
  readonly only?: readonly TestResult["kind"][];
}

export function registerTest(program: Command): void {
  withSelection(
    program.command("test").description("run data tests on what is published, unit tests and source freshness"),
  )
    .addOption(new Option("--only <kinds...>", "only these kinds of test").choices(["data", "unit", "freshness"]))
    .option("--junit <file>", "also write a JUnit report")
    .option("--warn-error", "treat every warning as a failure")
    .addOption(envOption())
    .action(
      action<Flags>(async (invocation) => {
        const [{ monitored }, { test }] = await Promise.all([import("../monitored.ts"), import("../../run/test.ts")]);
        const { flags, reporter, signal } = invocation;
        return monitored("test", invocation, async (workspace) => {
          const result = await test(workspace, { ...flags, kinds: flags.only, emit: reporter.emit, signal });
          await reporter.summary(result);
          return result;
        });
      }),
    );
}
