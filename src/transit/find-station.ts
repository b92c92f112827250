import { distance } from "fastest-levenshtein";
import { UsageError } from "../support/errors.ts";

export interface Station {
  readonly eva: number;
  readonly name: string;
  /** Its names in the timetables, such as "Berlin Hbf (S-Bahn)". */
  readonly aliases: readonly string[];
}

const SPELLED_OUT: Readonly<Record<string, string>> = { ä: "ae", ö: "oe", ü: "ue", ß: "ss" };

function fold(name: string): string {
  return name
    .normalize("NFC")
    .trim()
    .toLowerCase()
    .replace(/[äöüß]/g, (letter) => SPELLED_OUT[letter] ?? letter)
    .replace(/^berlin[ -]+|[^a-z0-9]/g, "");
}

function abbreviate(name: string): string {
  return fold(name).replace("strasse", "str").replace("hauptbahnhof", "hbf").replace("bahnhof", "bf");
}

/** The station with this name or EVA number. A near miss is only suggested, since a journey to elsewhere is no help. */
export function findStation(typed: string, stations: readonly Station[]): Station {
  const key = abbreviate(typed);
  const named = stations.filter(({ eva, name }) => String(eva) === key || abbreviate(name) === key);
  const found = named.length
    ? named
    : stations.filter(({ aliases }) => aliases.some((name) => abbreviate(name) === key));
  if (found.length > 1) {
    const choices = found.map(({ eva, name }) => `${eva} for ${name}`).join(", ");
    throw new UsageError({ message: `"${typed}" names ${found.length} stations`, hint: `Give ${choices}.` });
  }
  if (found[0]) return found[0];
  const close = suggestions(fold(typed), stations).map((name) => `"${name}"`);
  throw new UsageError({
    message: `no station is called "${typed}"`,
    hint: close.length ? `Did you mean ${close.join(" or ")}?` : "The stations are in marts.dim_berlin_stations.",
  });
}

/** Up to three stations whose names hold the text, or are a few slips away from it. */
function suggestions(typed: string, stations: readonly Station[]): string[] {
  const slips = (name: string): number => (typed.length >= 3 && name.includes(typed) ? 0 : distance(typed, name));
  return stations
    .map(({ name, aliases }) => ({ name, slips: Math.min(...[name, ...aliases].map(fold).map(slips)) }))
    .filter((station) => station.slips <= Math.max(2, typed.length / 3))
    .sort((a, b) => a.slips - b.slips || a.name.length - b.name.length)
    .slice(0, 3)
    .map(({ name }) => name);
}
