import { once } from "node:events";
import type { Command } from "commander";
import { action } from "../action.ts";
import { envOption, wholeNumber } from "../flags.ts";

interface Flags {
  readonly out?: string;
  readonly serve?: boolean;
  readonly port: number;
}

export function registerDocs(program: Command): void {
  program
    .command("docs")
    .description("write one HTML file with the charts, the lineage and every model")
    .option("-o, --out <file>", "the HTML file (default: target/docs.html)")
    .option("--serve", "then show it on 127.0.0.1, until Ctrl-C")
    .option("--port <port>", "the port for --serve; 0 takes a free one", wholeNumber, 0)
    .addOption(envOption())
    .action(
      action<Flags>(async ({ flags, options, reporter, signal }) => {
        const { openWorkspace } = await import("../../compile/workspace.ts");
        const { writeSite } = await import("../../features/site/write-site.ts");
        const { file, warnings } = await writeSite(await openWorkspace(options), flags.out, signal);
        for (const warning of warnings) reporter.warn(warning);
        if (!flags.serve) return reporter.say(file, { file });

        const server = await (await import("../../features/site/serve-page.ts")).servePage(file, flags.port);
        reporter.say(server.url, { file, url: server.url });
        reporter.notice(`Serving ${file}. Stop with Ctrl-C.`);
        if (!signal.aborted) await once(signal, "abort");
        server.close();
      }),
    );
}
