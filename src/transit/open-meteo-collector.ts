import * as z from "zod";
import type { DownloadCollector, Plan, Reply } from "../features/collect/collector.ts";
import { folderName, httpFields, httpUrl, keyFaults, seconds } from "../features/collect/collector-fields.ts";
import { wrongReply } from "../features/collect/fetch-bytes.ts";
import type { DataFolder } from "../files/folders/data-folder.ts";
import { hashOf } from "../support/hash.ts";

const DAY_SECONDS = 86_400;
const FIRST_DAYS = 30;
/** The archive fills in and corrects its last days, so they are asked for again. */
const OVERLAP_DAYS = 7;

const fields = httpFields.pick({ key_env: true, retries: true }).extend({
  type: z.literal("open_meteo"),
  latitude: z.number().min(-90).max(90).describe("Degrees north."),
  longitude: z.number().min(-180).max(180).describe("Degrees east."),
  place: folderName.optional().describe("The folder below weather/; by default, the collector's name."),
  start_date: z.iso.date().optional().describe(`The first day to fetch; by default, ${FIRST_DAYS} days ago.`),
  url: httpUrl.default("https://archive-api.open-meteo.com/v1/archive").describe("The archive. May hold {key}."),
  timeout: seconds.prefault("60s").describe("The limit for one request, its body included."),
});
type Fields = z.output<typeof fields>;

/** `type: open_meteo`: the hourly weather of one place, up to yesterday. */
export const openMeteoCollector = fields
  .superRefine((given, context) => {
    for (const message of keyFaults([given.url], given)) context.addIssue({ code: "custom", path: ["url"], message });
  })
  .transform(
    (given): DownloadCollector => ({
      type: "download",
      key_env: given.key_env,
      downloads: (name) => [
        {
          id: hashOf(given),
          label: "the archive",
          isLive: false,
          every: DAY_SECONDS,
          timeout: given.timeout,
          retries: given.retries,
          megabytes: 64,
          plan: (data, time) => planDays(given, `weather/${given.place ?? name}`, data, time),
        },
      ],
    }),
  );

/** A file's name says which days it holds. The last day comes first, so that the latest download sorts last. */
async function planDays(given: Fields, folder: string, data: DataFolder, time: Date): Promise<Plan | undefined> {
  const { url, latitude, longitude, start_date } = given;
  const ending = `_at_${latitude}_${longitude}.json`;
  const names = (await data.list(folder)).map(({ path }) => path).filter((path) => path.endsWith(ending));
  const datesOf = (pattern: RegExp): string[] => names.flatMap((name) => pattern.exec(name)?.[1] ?? []).sort();
  const [first, last] = [datesOf(/_from_([\d-]{10})_at_/).at(0), datesOf(/\/([\d-]{10})_from_/).at(-1)];

  const end = daysBefore(time.toISOString(), 1);
  const isBegun = first && last && first <= (start_date ?? first);
  if (isBegun && last >= end) return undefined;
  const wanted = start_date ?? first ?? daysBefore(time.toISOString(), FIRST_DAYS);
  const start = isBegun && daysBefore(last, OVERLAP_DAYS) > wanted ? daysBefore(last, OVERLAP_DAYS) : wanted;
  if (start > end) return undefined;

  const query = `latitude=${latitude}&longitude=${longitude}&start_date=${start}&end_date=${end}`;
  return {
    url: `${url}${url.includes("?") ? "&" : "?"}${query}&hourly=temperature_2m,precipitation&timezone=GMT`,
    isMissing: true,
    judge: async (reply) => {
      const records = hoursIn(reply);
      return records
        ? { path: `${folder}/${end}_from_${start}${ending}`, records }
        : wrongReply("hourly weather", reply);
    },
  };
}

function daysBefore(date: string, days: number): string {
  return new Date(Date.parse(date) - days * DAY_SECONDS * 1000).toISOString().slice(0, 10);
}

function hoursIn({ bytes }: Reply): number {
  try {
    const { time, temperature_2m, precipitation } = JSON.parse(bytes.toString()).hourly;
    return [time, temperature_2m, precipitation].every((list) => Array.isArray(list) && list.length === time.length)
      ? time.length
      : 0;
  } catch {
    return 0;
  }
}
