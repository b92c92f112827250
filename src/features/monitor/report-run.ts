import { messageOf, type Problem, problemsOf } from "../../support/errors.ts";
import { loadMonitor, WEBHOOK_VARIABLE } from "./load-monitor.ts";
import { openLineageUrl } from "./open-lineage-url.ts";
import type { RunOutcome } from "./run-outcome.ts";
import { sendAlert } from "./send-alert.ts";

const PATIENCE_MS = 3000;

/** Whether to post depends on the post before, so alerts go one at a time. */
let alerts: Promise<void> = Promise.resolve();

/** Tells the webhook and the OpenLineage server, where they are set. It never rejects, and a loop need not await it. */
export async function reportRun(outcome: RunOutcome, warn: (problem: Problem) => void): Promise<void> {
  // It starts now and not at the head of the queue, so a dead endpoint builds no backlog.
  const signal = AbortSignal.timeout(PATIENCE_MS);
  const attempt = (what: string, sending: Promise<void>): Promise<void> =>
    sending.catch((error: unknown) => warn({ message: `could not send ${what}: ${messageOf(error)}` }));

  const variable = webhookVariable(outcome.settings.root, warn);
  const webhook = process.env[variable]?.trim();
  if (webhook) alerts = alerts.then(() => attempt(`an alert to $${variable}`, sendAlert(webhook, outcome, signal)));

  const server = openLineageUrl();
  if (server) {
    const { sendOpenLineage } = await import("./send-open-lineage.ts");
    await attempt("all OpenLineage events to $OPENLINEAGE_URL", sendOpenLineage(server, outcome, signal));
  }
  await alerts;
}

/** A slip among the gauges must not silence the alerts, so a broken file falls back on the default. */
function webhookVariable(root: string, warn: (problem: Problem) => void): string {
  try {
    return loadMonitor(root).value.webhook.url_env;
  } catch (error) {
    problemsOf(error).forEach(warn);
    return WEBHOOK_VARIABLE;
  }
}
