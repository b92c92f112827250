import { plural } from "../support/plural.ts";
import { localTime } from "./berlin-clock.ts";
import type { Leg } from "./earliest-arrival.ts";
import type { Edge } from "./fewest-hops.ts";
import type { JourneyOptions } from "./plan-route.ts";
import type { TimedHalt } from "./rides-of.ts";

type NameOf = (eva: number) => string;

/** The stations of a path, one a line, each with the lines that lead to it. */
export function describePath(from: number, path: readonly Edge[], nameOf: NameOf): string[] {
  const width = Math.max(0, ...path.map((edge) => nameOf(edge.to).length));
  return [
    nameOf(from),
    ...path.map((edge) => `→ ${nameOf(edge.to).padEnd(width)}  ${edge.lines}`),
    plural(path.length, "hop"),
  ];
}

/** A journey, one leg a line, and then its arrival. */
export function describeJourney(
  legs: readonly Leg<TimedHalt>[],
  { at, actual }: JourneyOptions,
  nameOf: NameOf,
): string[] {
  const when = ({ at: instant, end, late }: TimedHalt): string => {
    const time = localTime(instant);
    const shown = time.startsWith(localTime(at).slice(0, 10)) ? time.slice(11) : time;
    return `${end.estimated ? "~" : ""}${shown}${late ? ` (${late > 0 ? "+" : ""}${late})` : ""}`;
  };
  const rows = legs.map(({ departure, arrival }) => {
    const { line, train, plannedPlatform, changedPlatform } = departure.hop;
    const platform = (actual ? changedPlatform : undefined) ?? plannedPlatform;
    const vehicle = [line, train && `no. ${train}`, platform && `platform ${platform}`].filter(Boolean).join(", ");
    return [when(departure), nameOf(departure.station), "→", when(arrival), nameOf(arrival.station), vehicle];
  });
  const width = (column: number): number => Math.max(...rows.map((row) => row[column]?.length ?? 0));
  const table = rows.map((row) => row.map((cell, column) => cell.padEnd(width(column))).join("  "));

  const end = legs.at(-1)?.arrival.at ?? at;
  const changes = plural(Math.max(legs.length - 1, 0), "change");
  const estimated = legs.some(({ departure, arrival }) => departure.end.estimated || arrival.end.estimated);
  return [
    ...table.map((line) => line.trimEnd()),
    `Arrives ${localTime(end)}, ${plural(end - at, "minute")} after ${localTime(at).slice(11)}, with ${changes}.`,
    ...(estimated ? ["~ is estimated from the stops around it: the data has no time for that platform."] : []),
  ];
}
