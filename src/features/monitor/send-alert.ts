import { existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import type { SetAsideFile } from "../../run/quarantine.ts";
import { formatProblem } from "../../support/errors.ts";
import { hashOf } from "../../support/hash.ts";
import { plural } from "../../support/plural.ts";
import { postJson } from "./post-json.ts";
import { failureLines, type RunOutcome } from "./run-outcome.ts";

const MAX_LINES = 10;
const MAX_LINE_LENGTH = 300;
const EVERYTHING = "everything";

/**
 * Posts when a command starts to fail and when it passes again. An empty file marks each selection that is known to
 * fail. Marks change only after the post is accepted, so the next run repeats one that was not.
 */
export async function sendAlert(
  url: string,
  outcome: RunOutcome & { readonly setAside?: readonly SetAsideFile[] },
  signal: AbortSignal,
): Promise<void> {
  const { settings, command, result } = outcome;
  const warehouse = hashOf(settings.target.name, settings.dataLocation ?? "");
  const marks = path.join(settings.root, "target/alerts", `${command}-${warehouse}`);
  const failing = existsSync(marks) ? readdirSync(marks) : [];
  const selection = selectionOf(outcome);
  const subject = `${settings.name}: headway ${command} on ${settings.target.name}`;
  const post = (lines: readonly string[]): Promise<void> => postJson(url, { text: slackText(lines) }, { signal });

  if (outcome.setAside)
    await announce(outcome.setAside, `${marks}-set-aside`, (lines) =>
      post([`${subject} set aside ${plural(lines.length, "file")}`, ...bullets(lines)]),
    );
  if (!result?.ok) {
    if (!failing.length) await post([`${subject} failed`, ...bullets(failureLines(outcome))]);
    mkdirSync(marks, { recursive: true });
    writeFileSync(path.join(marks, selection), "");
    return;
  }
  const mended = failing.filter((mark) => selection === EVERYTHING || mark === selection);
  if (mended.length && mended.length === failing.length) await post([`${subject} recovered`]);
  for (const mark of mended) rmSync(path.join(marks, mark), { force: true });
}

/** Posts once for each file, until it is mended or removed. */
async function announce(
  files: readonly SetAsideFile[],
  marks: string,
  post: (lines: readonly string[]) => Promise<void>,
): Promise<void> {
  const told = new Set(existsSync(marks) ? readdirSync(marks) : []);
  const now = new Map(files.map(({ path, problem }) => [hashOf(path), formatProblem(problem).replace(/\n.*/s, "")]));
  for (const mark of told) if (!now.has(mark)) rmSync(path.join(marks, mark), { force: true });
  const fresh = [...now].filter(([mark]) => !told.has(mark));
  if (!fresh.length) return;
  await post(fresh.map(([, line]) => line));
  mkdirSync(marks, { recursive: true });
  for (const [mark] of fresh) writeFileSync(path.join(marks, mark), "");
}

function bullets(lines: readonly string[]): string[] {
  const more = lines.length > MAX_LINES ? [`and ${lines.length - MAX_LINES} more`] : [];
  return [...lines.slice(0, MAX_LINES).map((line) => `• ${line.slice(0, MAX_LINE_LENGTH)}`), ...more];
}

function selectionOf({ options: { select = [], exclude = [], tests = true } = {} }: RunOutcome): string {
  return select.length || exclude.length || !tests ? hashOf(select, exclude, tests) : EVERYTHING;
}

/** Slack reads `<!channel>` and `<url|text>` as markup, and an error message can quote any data. */
function slackText(lines: readonly string[]): string {
  return lines.join("\n").replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}
