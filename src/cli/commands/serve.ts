import type { Command } from "commander";
import { action } from "../action.ts";
import { wholeNumber, withSelection } from "../flags.ts";
import type { ServeFlags } from "../serve-command.ts";

export function registerServe(program: Command): void {
  withSelection(program.command("serve").description("keep the warehouse fresh, and serve /metrics and /healthz"))
    .option("--collect <names...>", "also run these collectors of collectors.yml")
    .option("--publish <target>", "after each run, copy what changed in the marts to this target")
    .option("--no-compact", "neither pack nor delete the files of finished days")
    .option("--host <host>", "the address to listen on", "127.0.0.1")
    .option("--port <port>", "the port to listen on; 0 picks a free one", wholeNumber, 9464)
    .action(action<ServeFlags>(async (invocation) => (await import("../serve-command.ts")).serveCommand(invocation)));
}
