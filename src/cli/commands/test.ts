import { type Command, Option } from "commander";
import type { Selection } from "../../compile/select.ts";
import type { TestResult } from "../../run/events.ts";
import { action } from "../action.ts";
import { withSelection } from "../flags.ts";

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
    .action(
      action<Flags>(async (invocation) => {
        const [{ monitored }, { test }, { writeJunit }] = await Promise.all([
          import("../monitored.ts"),
          import("../../run/test.ts"),
          import("../junit.ts"),
        ]);
        const { flags, reporter, signal } = invocation;
        return monitored("test", invocation, async (workspace) => {
          const result = await test(workspace, { ...flags, kinds: flags.only, emit: reporter.emit, signal });
          reporter.summary(result);
          if (flags.junit) writeJunit(flags.junit, workspace.name, result);
          return result;
        });
      }),
    );
}
