import type { Reader } from "../engines/engine.ts";
import { withReader } from "../engines/open.ts";
import { loadSettings, type WorkspaceOptions } from "../project/load-settings.ts";
import { UsageError } from "../support/errors.ts";
import { parseLocalTime } from "./berlin-clock.ts";
import { describeJourney, describePath } from "./describe-route.ts";
import { findStation } from "./find-station.ts";
import { type JourneyOptions, planJourney, planPath } from "./plan-route.ts";
import { readTimetable } from "./read-timetable.ts";

export interface RouteRequest {
  readonly from: string;
  readonly to: string;
  /** A local time. Without one, the route is the path with the fewest hops. */
  readonly at?: string;
  readonly minTransfer?: number;
  readonly actual?: boolean;
  readonly estimates?: boolean;
}

const MIN_TRANSFER_MINUTES = 3;

/** Plans a route over the published marts, and gives it as lines of text. */
export function route(workspace: WorkspaceOptions, request: RouteRequest, signal?: AbortSignal): Promise<string[]> {
  const options = journeyOptions(request);
  const plan = async (reader: Reader): Promise<string[]> => {
    const timetable = await readTimetable(reader);
    const stations = await timetable.stations();
    const [from, to] = [findStation(request.from, stations), findStation(request.to, stations)];
    const nameOf = (eva: number): string => stations.find((station) => station.eva === eva)?.name ?? String(eva);
    return options
      ? describeJourney(await planJourney(timetable, from, to, options), options, nameOf)
      : describePath(from.eva, await planPath(timetable, from, to), nameOf);
  };
  return withReader(loadSettings(workspace).target, plan, signal);
}

function journeyOptions({
  at,
  minTransfer,
  actual = false,
  estimates = true,
}: RouteRequest): JourneyOptions | undefined {
  if (at === undefined) {
    const stray =
      (actual && "--actual") || (minTransfer !== undefined && "--min-transfer") || (!estimates && "--no-estimates");
    if (stray) throw new UsageError(`${stray} needs --at, since the path with the fewest hops has no times`);
    return undefined;
  }
  const instant = parseLocalTime(at);
  if (instant === undefined) {
    throw new UsageError({
      message: `--at "${at}" is not a time on Berlin's clocks`,
      hint: 'Write it as "2025-10-14 08:00".',
    });
  }
  return { at: instant, minTransfer: minTransfer ?? MIN_TRANSFER_MINUTES, actual, estimates };
}
