import { randomUUID } from "node:crypto";
import { inParallel } from "../../support/in-parallel.ts";
import { facet, PRODUCER } from "./open-lineage-facets.ts";
import { type OpenLineageJob, openLineageJobs } from "./open-lineage-jobs.ts";
import { postJson } from "./post-json.ts";
import { failureLines, type RunOutcome } from "./run-outcome.ts";

const SCHEMA_URL = "https://openlineage.io/spec/2-0-2/OpenLineage.json#/$defs/RunEvent";
const SENDERS = 8;
/** A server that is answering gets this long for all the events of a large project. */
const ALL_EVENTS_MS = 5000;

/** Sends the START and the end of the command, and then those of its jobs. `first` limits the wait for a first answer. */
export async function sendOpenLineage(base: string, outcome: RunOutcome, first: AbortSignal): Promise<void> {
  const { OPENLINEAGE_ENDPOINT, OPENLINEAGE_NAMESPACE, OPENLINEAGE_API_KEY: token } = process.env;
  const url = `${base.replace(/\/+$/, "")}/${(OPENLINEAGE_ENDPOINT || "api/v1/lineage").replace(/^\/+/, "")}`;
  const namespace = OPENLINEAGE_NAMESPACE || "headway";
  const { settings, command, result } = outcome;

  const send = async (job: OpenLineageJob, runId: string, facets: object, signal: AbortSignal): Promise<void> => {
    const { name, end, error, inputs, outputs, time } = job;
    const startedAt = new Date(time?.startedAt ?? Date.now());
    // A server orders a job's events by their times, so these must differ.
    const endedAt = new Date(startedAt.getTime() + Math.max(1, Math.round((time?.seconds ?? 0) * 1000)));
    const event = { producer: PRODUCER, schemaURL: SCHEMA_URL, job: { namespace, name }, inputs, outputs };
    const failure = error && facet("errorMessage", { message: error, programmingLanguage: "SQL" });
    const start = { eventType: "START", eventTime: startedAt, run: { runId, facets } };
    const finish = { eventType: end, eventTime: endedAt, run: { runId, facets: { ...facets, ...failure } } };
    for (const step of [start, finish]) await postJson(url, { ...step, ...event }, { signal, token });
  };

  const [name, runId] = [`${settings.name}.${command}`, randomUUID()];
  const error = failureLines(outcome).join("\n");
  const end = result?.ok ? "COMPLETE" : "FAIL";
  await send({ name, end, error, time: result, inputs: [], outputs: [] }, runId, {}, first);

  const parent = facet("parent", { run: { runId }, job: { namespace, name } });
  const jobs = await openLineageJobs(outcome);
  const signal = AbortSignal.timeout(ALL_EVENTS_MS);
  await inParallel(jobs, SENDERS, (job) => send(job, randomUUID(), parent, signal));
}
