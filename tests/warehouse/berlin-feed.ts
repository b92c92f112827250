import { buffer } from "node:stream/consumers";
import { gzipSync } from "node:zlib";
import { pack } from "tar-stream";

/** Small written inputs for the Berlin tests. A time of four digits is on 14 October 2025. */
export const [HBF, BELLEVUE, TIERGARTEN, ZOO, YORCK_S2, YORCK_S1, KOEPENICK, AHRENSFELDE, ANHALTER] = [
  8011160, 8089005, 8089091, 8010406, 8089050, 8089051, 8089069, 8011003, 8089002,
];

/** Name, latitude, longitude and EVA numbers. The last two are invented, to be equally like a third name. */
export const STATIONS = [
  ["Berlin Hauptbahnhof", 52.5256, 13.3695, HBF, 8089021],
  ["Bellevue", 52.52, 13.3483, BELLEVUE],
  ["Tiergarten", 52.5141, 13.3364, TIERGARTEN],
  ["Berlin Zoologischer Garten", 52.5073, 13.3324, ZOO],
  ["Yorckstraße", 52.4912, 13.3721, YORCK_S2],
  ["Yorckstraße (Großgörschenstraße)", 52.4923, 13.3678, YORCK_S1],
  ["Berlin-Köpenick", 52.4587, 13.5813, KOEPENICK],
  ["Ahrensfelde", 52.5714, 13.5652, AHRENSFELDE],
  ["Berlin Anhalter Bahnhof", 52.5035, 13.3814, ANHALTER],
  ["Betriebswerk Nord", 52.6, 13.4, 1],
  ["Betriebswerk Nore", 52.61, 13.4, 2],
];

export function stationFile(stations) {
  const result = stations.map(([name, latitude, longitude, ...evas], index) => ({
    number: index,
    name,
    evaNumbers: evas
      .map((number) => ({
        number,
        isMain: number === evas[0],
        geographicCoordinates: { coordinates: [longitude, latitude] },
      }))
      .reverse(),
  }));
  return { "berlin/station_data.json": JSON.stringify({ result }) };
}

const dated = (text) => text.replace(/(?<=(?:pt|ct|clt)="|^)(\d{4})(?="|$)/g, "251014$1");
const S5 = '<tl c="S" n="5001" o="08"/>';
export const stop = (id, body) => `<s id="${id}">${dated(body)}</s>`;
const timetable = (root, stops) =>
  `<?xml version='1.0' encoding='utf-8'?>\n<timetable ${root}>\n${stops.join("\n")}\n</timetable>`;
export const plan = (snapshot, slug, name, ...stops) => ({
  [`berlin/timetables/${dated(snapshot)}/${slug}_timetable.xml`]: timetable(`station="${name}"`, stops),
});
export const change = (snapshot, slug, root, ...stops) => ({
  [`berlin/timetable_changes/${dated(snapshot)}/${slug}_change.xml`]: timetable(root, stops),
});
const atKoepenick = (snapshot, ...stops) => change(snapshot, "berlin-k_penick", `eva="${KOEPENICK}"`, ...stops);

/** Planned time, changed time, and the minutes between. All are at Anhalter Bahnhof. */
export const CLOCK_CASES = [
  ["2510142358", "2510150003", 5],
  ["2512312350", "2601010010", 20],
  ["2510150001", "2510142359", -2],
  ["2503300155", "2503300305", 10],
  ["2503292350", "2503300320", 150],
  ["2503300301", "2503300159", -2],
  ["2503300255", "2503300305", 10],
  ["2510260155", "2510260305", 130],
  ["2510260158", "2510260203", 5],
  ["2510260250", "2510260205", 15],
  ["2510260230", "2510260228", -2],
  ["2510260205", "2510260250", 45],
  ["2510260255", "2510260305", 10],
  ["2510260301", "2510260259", -2],
  ["2510260201", "2510260159", -2],
];

/** File name, name in the XML, and the match that it must get. */
export const NAME_CASES = [
  ["a", "Berlin Hbf (S-Bahn)", HBF, "normalized_name"],
  ["b", "KOEPENICK (S)", KOEPENICK, "normalized_name"],
  ["c", "Berlin Anhalter Bf", ANHALTER, "normalized_name"],
  ["d", "Berlin Yorckstr.", YORCK_S2, "normalized_name"],
  ["e", "Berlin Yorckstr.(S1)", YORCK_S1, "alias"],
  ["f", "Berlin Zoologisher Garten", ZOO, "similarity"],
  ["g", "Ahrensfelde Nord", null, "unmatched"],
  ["h", "Betriebswerk Norx", null, "unmatched"],
  ["i", "Ulm Hbf", null, "unmatched"],
  ["yorckstra_e__gro_g_rschenstra_e_", "Berlin Yorckstr.", YORCK_S1, "file_name"],
];

const vote = (platform, number) =>
  stop("1-2510140900-1", `<tl c="S" n="${number}" o="08"/><dp pt="0930" ${platform}/>`);
const tie = (platform) => stop("2-2510140900-1", `${S5}<dp pt="0940" pp="${platform}"/>`);
const S_BAHN = ["Berlin Hbf (S-Bahn)", "Berlin Bellevue", "Berlin-Tiergarten", "Berlin Zoologischer Garten (S)"];
/** The S5 from Hauptbahnhof to the Zoo, at Bellevue (2) or Tiergarten (3). */
const s5 = (trip, index, at) =>
  stop(
    `${trip}-2510140800-${index}`,
    `${S5}<ar pt="${at}" l="5" ppth="${S_BAHN.slice(0, index - 1).join("|")}"/><dp pt="${at}" pp="4" l="5" ppth="${S_BAHN.slice(index).join("|")}"/>`,
  );
const RE = '<tl c="RE" n="7" o="OWRE"/>';

export const FEED = {
  ...stationFile(STATIONS),
  "berlin/timetables/2510140800/albrechtshof_timetable.xml": "<timetable />",

  // Yorckstraße: votes.
  ...plan("0700", "yorckstra_e", "Berlin Yorckstr.(S2)", vote('pp="1"', 10)),
  ...plan("0800", "yorckstra_e", "Berlin Yorckstr.(S2)", vote('pp="1"', 11), tie(1)),
  ...plan("0900", "yorckstra_e", "Berlin Yorckstr.(S2)", vote('pp="2"', 11), tie(2)),
  ...plan("1000", "yorckstra_e", "Berlin Yorckstr.(S2)", vote("", 12)),

  // Köpenick: changes.
  ...plan(
    "0600",
    "berlin-k_penick",
    "Berlin-Köpenick",
    ...[
      ["-11", "0655", "0658"],
      ["12", "0710", "0711"],
      ["13", "0720", "0721"],
      ["14", "0730", "0731"],
      ["15", "0859", "0859"],
      ["16", "2350", "2355"],
    ].map(([trip, ar, dp]) =>
      stop(`${trip}-2510140600-7`, `<tl c="S" n="3" o="08"/><ar pt="${ar}" l="3"/><dp pt="${dp}" pp="1" l="3"/>`),
    ),
  ),
  ...atKoepenick(
    "0615",
    stop("-11-2510140600-7", '<ar ct="0656"/><dp ct="0659" cp="2"/>'),
    stop("12-2510140600-7", '<ar cs="c" clt="0610"/><dp cs="c" clt="0610"/>'),
    stop("13-2510140600-7", '<dp cs="c" clt="0550" ct="0750"/>'),
    stop("17-2510140600-100", '<tl c="S" n="99" o="08"/><ref><tl c="S" n="3"/></ref><dp pt="0740" l="3"/>'),
    stop("18-2510140600-7", '<dp ct="0745"/>'),
    stop("19-2510140600-7", '<dp cs="c"/>'),
  ),
  ...atKoepenick(
    "0630",
    stop("-11-2510140600-7", '<dp ct="0704"/>'),
    stop("12-2510140600-7", '<ar cs="p" clt="0610"/><dp cs="p" clt="0610" ct="0710"/>'),
    stop("15-2510140600-7", '<dp ct="0904"/>'),
    stop("17-2510140600-100", '<dp ct="0742"/>'),
  ),
  ...atKoepenick("2510150000", stop("16-2510140600-7", '<dp ct="2510150005"/>')),

  // Anhalter Bahnhof: the clock.
  ...plan(
    "2300",
    "berlin_anhalter_bahnhof",
    "Berlin Anhalter Bf",
    ...CLOCK_CASES.map(([due], index) => stop(`${100 + index}-${due}-1`, `${S5}<ar pt="${due}"/><dp pt="${due}"/>`)),
  ),
  ...change(
    "2300",
    "berlin_anhalter_bahnhof",
    `eva="${ANHALTER}"`,
    ...CLOCK_CASES.map(([due, at], index) => stop(`${100 + index}-${due}-1`, `<ar ct="${at}"/><dp ct="${at}"/>`)),
  ),

  ...Object.assign(
    {},
    ...NAME_CASES.map(([slug, name], index) =>
      plan("2510161200", slug, name, stop(`${200 + index}-2510161200-1`, `${S5}<dp pt="2510161200"/>`)),
    ),
  ),
  ...change("2510161200", "z", 'station="?" eva="8089021"', stop("300-2510161200-1", `${S5}<dp pt="2510161230"/>`)),

  // The network: three S5s, of which the second is cancelled and the third has no file at Bellevue; an express; a bus.
  ...plan("0800", "bellevue", "Berlin Bellevue", s5(21, 2, "0805"), s5(22, 2, "0815")),
  ...plan(
    "0800",
    "tiergarten",
    "Berlin-Tiergarten",
    s5(21, 3, "0807"),
    s5(22, 3, "0817"),
    s5(23, 3, "0847"),
    stop("24-2510140800-2", `${S5}<ar pt="0830" l="5" ppth="Berlin Zoologischer Garten (S)"/>`),
    stop("25-2510140800-1", '<tl c="Bus" n="1" o="B"/><dp pt="0812" l="S5" ppth="Ahrensfelde"/>'),
  ),
  ...plan(
    "0800",
    "ahrensfelde",
    "Ahrensfelde",
    stop("25-2510140800-2", '<tl c="Bus" n="1" o="B"/><ar pt="0850" l="S5" ppth="Berlin-Tiergarten"/>'),
  ),
  ...plan(
    "0800",
    "berlin_hauptbahnhof",
    "Berlin Hbf",
    stop(
      "26-2510140800-4",
      `${RE}<ar pt="0819" l="1" ppth="Ahrensfelde|Ahrensfelde Nord|Erkner"/><dp pt="0820" l="1" ppth="Berlin Zoologischer Garten"/>`,
    ),
  ),
  ...plan(
    "0800",
    "berlin_zoologischer_garten",
    "Berlin Zoologischer Garten",
    stop("26-2510140800-5", `${RE}<ar pt="0824" l="1" ppth="Berlin Hbf"/>`),
  ),
  ...change(
    "0800",
    "bellevue",
    `eva="${BELLEVUE}"`,
    stop("21-2510140800-2", '<ar ct="0811"/><dp ct="0811"/>'),
    stop("22-2510140800-2", '<ar cs="c" clt="0755"/><dp cs="c" clt="0755"/>'),
  ),
  ...change(
    "0800",
    "tiergarten",
    `eva="${TIERGARTEN}"`,
    stop("22-2510140800-3", '<ar cs="c" clt="0755"/><dp cs="c" clt="0755"/>'),
  ),

  // An S-Bahn with two calls missing between its timed ones, and a train with an added stop.
  ...plan(
    "1000",
    "berlin_hauptbahnhof",
    "Berlin Hbf",
    stop("27-2510140800-1", `<tl c="S" n="1" o="08"/><dp pt="1000" l="5" ppth="${S_BAHN.slice(1, 3).join("|")}"/>`),
    stop("28-2510140800-1", `${RE}<dp pt="1100"/>`),
  ),
  ...plan(
    "1000",
    "berlin_zoologischer_garten",
    "Berlin Zoologischer Garten",
    stop("27-2510140800-4", `<tl c="S" n="1" o="08"/><ar pt="1010" l="5" ppth="${S_BAHN.slice(0, 3).join("|")}"/>`),
    stop("28-2510140800-2", `${RE}<ar pt="1108"/>`),
  ),
  ...change("1000", "bellevue", `eva="${BELLEVUE}"`, stop("28-2510140800-100", `${RE}<ar pt="1103"/><dp pt="1104"/>`)),
};

/** The files as the two weekly archives. */
export async function packed(files) {
  const archives = {};
  for (const folder of ["berlin/timetables/", "berlin/timetable_changes/"]) {
    const archive = pack();
    for (const [name, text] of Object.entries(files)) {
      if (name.startsWith(folder)) archive.entry({ name: name.slice(folder.length) }, text);
    }
    archive.finalize();
    archives[`${folder}251014_251021.tar.gz`] = gzipSync(await buffer(archive));
  }
  return archives;
}

/** The files whose names match. */
export const only = (pattern) => Object.fromEntries(Object.entries(FEED).filter(([name]) => pattern.test(name)));
