import { mkdir, readFile, writeFile } from "node:fs/promises";
import path from "node:path";
import type { DataFolder } from "../../files/folders/data-folder.ts";
import { messageOf } from "../../support/errors.ts";
import { hashBytes, hashOf } from "../../support/hash.ts";
import type { CollectorContext, CollectorState, Download, Plan, Refusal } from "./collector.ts";
import { fetchBytes, type Get } from "./fetch-bytes.ts";
import { followRedirect } from "./follow-redirect.ts";
import type { Spool } from "./spool.ts";
import { backOff, wait } from "./wait.ts";

/** How soon a download that is not live is tried again after a failure. */
const RECHECK_SECONDS = 300;

interface Downloader extends CollectorContext {
  readonly data: DataFolder;
  readonly spool: Spool;
  readonly once: boolean;
}

/** The last good reply of a download. It outlasts the process, for restarts and for cron. */
interface LastReply {
  readonly at: number;
  readonly hash: string;
}

/** Repeats each download on its own schedule, so that a slow one delays no other. Gives false as `collectHttp` does. */
export async function collectDownloads(downloads: readonly Download[], downloader: Downloader): Promise<boolean> {
  const { signal, tell, once, spool } = downloader;
  const failing = new Set<Download>();
  let state: CollectorState | undefined;

  const repeat = async (download: Download): Promise<void> => {
    const round = await openRounds(download, downloader);
    while (!signal.aborted) {
      const started = performance.now();
      if (await round()) failing.delete(download);
      else failing.add(download);
      const before = state;
      state = failing.size ? "down" : "up";
      if (state !== before && !signal.aborted) tell({ event: "state", state });
      if (once) return;
      const seconds = download.isLive ? download.every : Math.min(download.every, RECHECK_SECONDS);
      await wait(seconds - (performance.now() - started) / 1000, signal);
    }
  };
  await Promise.all(downloads.map(repeat));
  return once ? !failing.size : spool.land();
}

/** Gives the function that does one round of a download, and says whether it went well. */
async function openRounds(download: Download, downloader: Downloader): Promise<() => Promise<boolean>> {
  const { root, name, data, spool, tell } = downloader;
  const file = path.join(root, "target/collect", `${name}-${hashOf(data.location, download.id)}.json`);
  let last: LastReply | undefined = await readFile(file, "utf8")
    .then(JSON.parse)
    .catch(() => undefined);
  let isFirst = true;

  const round = async (time: Date): Promise<boolean> => {
    // A plan goes by the data folder, which must have what has been fetched so far.
    if (!download.isLive && !(await spool.land())) return false;
    const plan = await download.plan(data, time);
    // Only at the start, since `archive:` empties the folder again and again.
    if (isFirst && plan?.isMissing) last = undefined;
    isFirst = false;
    if (!plan || (!download.isLive && last && time.getTime() - last.at < download.every * 1000)) return true;

    // Where the data folder has something to compare with, the plan knows better what is new.
    const knownHash = download.isLive || plan.isMissing ? last?.hash : undefined;
    for (let tries = 1; !downloader.signal.aborted; tries++) {
      const outcome = await attempt(download, plan, downloader, { time, knownHash });
      if (typeof outcome === "string") {
        last = { at: time.getTime(), hash: outcome };
        await mkdir(path.dirname(file), { recursive: true });
        await writeFile(file, JSON.stringify(last));
        return spool.land();
      }
      if (downloader.signal.aborted) break;
      const again = outcome.action === "retry" && tries <= download.retries;
      const message = `${download.label}: ${outcome.message}${again ? "; trying again" : ""}`;
      tell({ event: "fault", kind: outcome.kind, message });
      if (!again) break;
      await wait(backOff(tries), downloader.signal);
    }
    return false;
  };

  return () =>
    round(new Date()).catch((error: unknown) => {
      tell({ event: "fault", kind: "storage", message: `${download.label}: ${messageOf(error)}` });
      return false;
    });
}

/** Fetches a reply, and spools it if it is new. Gives its hash. */
async function attempt(
  { keyHeader, timeout, megabytes }: Download,
  plan: Plan,
  { secret, signal, spool }: Downloader,
  { time, knownHash }: { readonly time: Date; readonly knownHash?: string },
): Promise<string | Refusal> {
  const url = plan.url.replaceAll("{key}", encodeURIComponent(secret));
  const headers = keyHeader ? { [keyHeader]: secret } : {};
  const follow = (from: Get, location: string): Get | Refusal => followRedirect(from, location, secret);
  const reply = await fetchBytes({ url, headers }, { seconds: timeout, megabytes, signal, follow });
  if ("action" in reply) return reply;
  const hash = hashBytes(reply.bytes);
  const landing = hash === knownHash ? undefined : await plan.judge(reply);
  if (landing && "action" in landing) return landing;
  if (landing) await spool.put(reply.bytes, { ...landing, time });
  return hash;
}
