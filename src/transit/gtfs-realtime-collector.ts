import * as z from "zod";
import type { Download, DownloadCollector, Plan } from "../features/collect/collector.ts";
import { folderName, httpFields, httpUrl, keyFaults, seconds } from "../features/collect/collector-fields.ts";
import { wrongReply } from "../features/collect/fetch-bytes.ts";
import { compactTime } from "../features/collect/spool-files.ts";
import type { DatedFolder } from "../features/compact/compact.ts";
import type { DataFolder } from "../files/folders/data-folder.ts";
import { hashOf } from "../support/hash.ts";
import { feedContent } from "./feed-content.ts";
import { recognisePoll } from "./recognise-poll.ts";

const STATIC_SECONDS = 600;
const VERSION_NAME = /^gtfs\/[^/]+\/\d{4}-\d\d-\d\d(T\d{9}Z)?\.zip$/;

const fields = httpFields.pick({ key_env: true, timeout: true, retries: true, retain: true }).extend({
  type: z.literal("gtfs_realtime"),
  urls: z.array(httpUrl).min(1).describe("The feed's trip updates, vehicle positions and alerts. May hold {key}."),
  static_url: httpUrl.optional().describe("The zip of the GTFS timetable. May hold {key}."),
  feed_id: folderName
    .optional()
    .describe("The folder below gtfs/ and gtfs_realtime/; by default, the collector's name."),
  key_header: z
    .string()
    .regex(/^[\w-]+$/, "must be the name of a header, such as x-api-key")
    .optional()
    .describe("The header in which the key is sent to the server of urls."),
  every: seconds.prefault("30s").describe("The time from one poll to the next."),
  static_every: seconds.prefault("1 day").describe("The time from one fetch of static_url to the next."),
});
type Fields = z.output<typeof fields>;

export interface RealtimeCollector extends DownloadCollector {
  /** Where its polls are. The timetables lie elsewhere, and are never packed or deleted. */
  polls(name: string): DatedFolder;
}

/** `type: gtfs_realtime`: the polls and the timetable of any agency. */
export const gtfsRealtimeCollector = fields
  .superRefine((given, context) => {
    const faults = keyFaults([...given.urls, given.static_url ?? ""], given);
    if (given.key_header && new Set(given.urls.map(originOf)).size > 1)
      faults.push("must be on one server, which gets key_header. For another, add a collector with the same feed_id");
    for (const message of faults) context.addIssue({ code: "custom", path: ["urls"], message });
  })
  .transform(
    (given): RealtimeCollector => ({
      type: "download",
      key_env: given.key_env,
      polls: (name) => ({ folder: `gtfs_realtime/${given.feed_id ?? name}`, retain: given.retain }),
      downloads: (name) => [
        ...[...new Set(given.urls)].map((url) => polls(url, given.feed_id ?? name, given)),
        ...(given.static_url ? [timetable(given.static_url, given.feed_id ?? name, given)] : []),
      ],
    }),
  );

function originOf(url: string): string | undefined {
  return URL.canParse(url) ? new URL(url).origin : undefined;
}

function polls(url: string, feed: string, { urls, key_header, every, timeout, retries }: Fields): Download {
  const id = hashOf(feed, url).slice(0, 8);
  const plan = async (_data: DataFolder, time: Date): Promise<Plan> => ({
    url,
    judge: async (reply) => {
      const poll = recognisePoll(reply.bytes);
      if (!poll) return wrongReply("a whole GTFS-Realtime message", reply);
      const name = `${time.toISOString().slice(0, 10)}/${compactTime(time)}-${id}.${poll.extension}`;
      return { path: `gtfs_realtime/${feed}/${name}`, records: poll.entities };
    },
  });
  const label = `URL ${urls.indexOf(url) + 1}`;
  return { id, label, isLive: true, keyHeader: key_header, every, timeout, retries, megabytes: 64, plan };
}

function timetable(url: string, feed: string, given: Fields): Download {
  return {
    id: hashOf(feed, url),
    label: "static_url",
    isLive: false,
    keyHeader: given.urls.map(originOf).includes(originOf(url)) ? given.key_header : undefined,
    every: given.static_every,
    timeout: Math.max(given.timeout, STATIC_SECONDS),
    retries: given.retries,
    megabytes: 1024,
    plan: (data, time) => planVersion(url, `gtfs/${feed}`, data, time),
  };
}

async function planVersion(url: string, folder: string, data: DataFolder, time: Date): Promise<Plan> {
  const versions = (await data.list(folder)).filter(({ path }) => VERSION_NAME.test(path));
  const latest = versions.sort((a, b) => (a.path < b.path ? -1 : 1)).at(-1);
  const day = `${folder}/${time.toISOString().slice(0, 10)}`;
  // A second version on one day gets its time as well. The warehouse uses one per date, so it lands again on a later day.
  const needsOwnDate = latest?.path.endsWith("Z.zip") && !latest.path.startsWith(day);
  return {
    url,
    isMissing: !latest,
    judge: async (reply) => {
      const content = await feedContent(reply.bytes);
      if (!content) return wrongReply("a whole zip of GTFS files", reply);
      const known = latest && (await feedContent(await data.fetch(latest)).finally(() => data.release(latest)));
      if (content === known && !needsOwnDate) return undefined;
      return { path: `${day}${latest?.path.startsWith(day) ? compactTime(time).slice(8) : ""}.zip`, records: 1 };
    },
  };
}
