import { beforeAll, describe, expect, test } from "vitest";
import { ENGINES } from "../support/engines.ts";
import { makeWarehouse } from "../support/project.ts";
import { readLines } from "../support/read-lines.ts";
import { zipOf } from "../support/sources.ts";

const HEADERS = {
  routes: "route_id,route_long_name,route_type",
  stops: "stop_id,stop_name,stop_lat,stop_lon",
  trips: "route_id,service_id,trip_id",
  stop_times: "trip_id,arrival_time,departure_time,stop_id,stop_sequence",
  calendar: "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date",
  calendar_dates: "service_id,date,exception_type",
  frequencies: "trip_id,start_time,end_time,headway_secs",
  feed_info: "feed_publisher_name,feed_start_date,feed_end_date",
};

const daily = (start, end, id = "all") => `${id},1,1,1,1,1,1,1,${start},${end}`;

/** The files of a synthetic feed with one daily trip. `lines` replaces or adds files. */
function feed(start, end, lines = {}) {
  const all = { routes: ["r,Route,3"], trips: ["r,all,t"], calendar: [daily(start, end)], ...lines };
  return Object.fromEntries(
    Object.entries(all).map(([name, rows]) => [`${name}.txt`, [HEADERS[name], ...rows, ""].join("\n")]),
  );
}

const below = (folder, files) =>
  Object.fromEntries(Object.entries(files).map(([name, text]) => [`${folder}/${name}`, text]));

/** A trip's stop times, last stop first. */
const calls = (trip, ...times) => times.map((time, i) => `${trip},${time},${time},a,${i * 5}`).reverse();

const VERSIONS = {
  ...below("gtfs/early/2025-01-01", feed(20250101, 20250331)),
  // Before its real start on 10 February, it has old holidays, an unused service and one school trip.
  ...below(
    "gtfs/early/2025-01-15",
    feed(0, 0, {
      trips: ["r,school,s", ...Array.from({ length: 20 }, (_, i) => `r,all,t${i}`)],
      calendar: [daily(20250210, 20250630), daily(20250101, 20250630, "unused"), daily(20250122, 20250124, "school")],
      calendar_dates: ["all,20250120,1", "all,20250207,1"],
    }),
  ),
  ...below("gtfs/info/2025-01-01", feed(20241201, 20250131, { feed_info: ["A,20250101,20250110"] })),
  ...below("gtfs/stale/2025-01-01", feed(20250101, 20250110, { feed_info: ["A,20200101,20201231"] })),
  // Old feeds, downloaded newest first.
  "gtfs/old/20250601.zip": zipOf(feed(20250111, 20250131)),
  "gtfs/old/gtfs_2025-06-02.zip": zipOf(feed(20250101, 20250120)),
  // The second was downloaded nine days after the first had ended.
  "gtfs/gap/mdb-1-202501010012.zip": zipOf(feed(20250101, 20250131)),
  "gtfs/gap/2025_02_10.zip": zipOf(feed(20250201, 20250228)),
  ...below("gtfs/overtaken/2025-01-01", feed(20250301, 20250310)),
  ...below("gtfs/overtaken/2025-01-02", feed(20250201, 20250331)),
  "gtfs/two/2025-01-01.zip": zipOf({
    "google_bus.zip": zipOf(feed(20250101, 20250102)),
    "google_rail.zip": zipOf(feed(20250103, 20250105)),
  }),
  "gtfs/copy/2025-01-01.zip": zipOf(feed(20250101, 20250102, { stops: ["a,A,1,1"] })),
  ...below("gtfs/copy/2025-01-01", feed(20250101, 20250131, { trips: ["r,all,other"] })),
  "gtfs/named/google_transit.zip": zipOf(feed(20241201, 20250310, { feed_info: ["A,20250301,"] })),
  "gtfs/nodate/latest/routes.txt": feed(0, 0)["routes.txt"],
  "gtfs/prefixed/2025-01-05.zip": zipOf({ "gtfs_routes.txt": "route_id\nr\n", "shapes.txt": "" }),
  "gtfs/prefixed/notes.csv": "a\n",
};

const SLIPS = {
  ...below(
    "gtfs/slips/2025-01-01",
    feed(0, 0, {
      routes: ["night", "often", "late", "back", "typo"].map((id) => `${id},${id},3`).concat("night,Again,3"),
      stops: ['a,"Hall "West", Gate",1,2', "zero,Zero,0,0", "far,Far,-90,360", "nan,NaN,north,2", "x,Comma, Left,1,2"],
      trips: ["night,all,n", "night,all,untimed", "often,all,o", "late,all,l", "back,all,b", "typo,all,y", "typo,,z"],
      stop_times: [
        ...calls("n", "18:00:00", "23:50:00", "07:02:00"),
        ...calls("o", "0:00:00", "0:20:00"),
        ...calls("l", "0:00:00", "0:20:00"),
        ...calls("b", "08:10:00", "08:05:00"),
        ...calls("y", "08:00:00", "8.15", "08:30:00"),
      ],
      frequencies: ["o,05:00:00,07:00:00,600", "o,06:00:00,07:00:00,600", "l,23:00:00,01:00:00,3600"],
      calendar: [daily(20250101, 20250102)],
      calendar_dates: ["all,20250102,1", "all,20250102,2", "all,20250231,1"],
    }),
  ),
  ...below("gtfs/unordered/2025-01-01", feed(20250101, 20250101)),
  "gtfs/unordered/2025-01-01/large.zip": zipOf({
    "stop_times.txt": "trip_id,arrival_time,stop_sequence\nt,00:02:00,\nt,23:10:00,\nt,23:40:00,2\n",
  }),
};

describe.each(ENGINES)("on $name", (engine) => {
  let project;
  let first: string;
  const lines = (sql) => readLines(project, sql);
  const run = async () => (await project.ok("run", "--select", "+tag:gtfs")).output;
  const download = (start, name) =>
    project.write({
      "data/gtfs/live/gtfs.zip": zipOf(below(name, feed(start, 20250331, { routes: [`r,${name},3`] }))),
    });
  const versionsOf = (...feeds) =>
    lines(`select feed_id, version_date, date_source, first_service_date, last_service_date, service_day_count
      from marts.gtfs_feed_versions where split_part(feed_id, '/', 1) in ('${feeds.join("', '")}')`);

  beforeAll(async () => {
    project = makeWarehouse({ ...VERSIONS, ...SLIPS }, await engine.target());
    download(20250101, "First");
    first = await run();
  });

  test("a version takes over when its regular service starts, within the dates of feed_info.txt", async () => {
    expect(await versionsOf("early", "info", "stale")).toEqual([
      "early|2025-01-01|name|2025-01-01|2025-02-09|40",
      "early|2025-01-15|name|2025-02-10|2025-06-30|141",
      "info|2025-01-01|name|2025-01-01|2025-01-10|10",
      "stale|2025-01-01|name|2025-01-01|2025-01-10|10",
    ]);
  });

  test("a feed that was downloaded late still gives its days", async () => {
    expect(await versionsOf("old", "gap")).toEqual([
      "gap|2025-01-01|name|2025-01-01|2025-01-31|31",
      "gap|2025-02-10|name|2025-02-01|2025-02-28|28",
      "old|2025-06-01|name|2025-01-11|2025-01-31|21",
      "old|2025-06-02|name|2025-01-01|2025-01-10|10",
    ]);
  });

  test("feeds and copies within one version are not merged, and a name without a date is dated by the feed", async () => {
    expect(await versionsOf("two", "copy", "named", "live", "nodate")).toEqual([
      "copy|2025-01-01|name|2025-01-01|2025-01-02|2",
      "live|2025-01-01|calendar|2025-01-01|2025-03-31|90",
      "named|2025-03-01|feed_info|2025-03-01|2025-03-10|10",
      "two/google_bus|2025-01-01|name|2025-01-01|2025-01-02|2",
      "two/google_rail|2025-01-01|name|2025-01-03|2025-01-05|3",
    ]);
    expect(
      await lines(
        "select max(trip_count) from marts.gtfs_scheduled_trips where feed_id = 'copy' or feed_id like 'two%'",
      ),
    ).toEqual(["1"]);
  });

  test("a slip in one line is mended or left out", async () => {
    expect(
      await lines(`select service_date, route_name, trip_count, first_departure_time, last_arrival_time
        from marts.gtfs_scheduled_trips where feed_id in ('slips', 'unordered')`),
    ).toEqual([
      "2025-01-01|Route|1|23:10:00|24:02:00",
      "2025-01-01|back|1|08:10:00|",
      "2025-01-01|late|2|23:00:00|24:20:00",
      "2025-01-01|night|1|18:00:00|31:02:00",
      "2025-01-01|often|12|05:00:00|07:10:00",
      "2025-01-01|typo|1|08:00:00|08:30:00",
    ]);
    expect(await lines("select stop_name, latitude, longitude from marts.dim_stops where feed_id = 'slips'")).toEqual([
      "Far||",
      'Hall "West", Gate|1|2',
      "NaN||2",
      "Zero||",
    ]);
  });

  test("each finding is in the mart, and its warning points there", async () => {
    const findings = await lines("select rule, feed_id, finding_count, example from marts.gtfs_feed_findings");
    expect(findings).toEqual([
      "copy_is_left_out|copy|1|gtfs/copy/2025-01-01",
      "date_is_added_and_removed|slips|1|service all on 2025-01-02",
      "day_is_outside_feed_dates|info|52|2024-12-01",
      "day_is_outside_feed_dates|named|90|2024-12-01",
      "feed_dates_include_no_service|stale|10|2025-01-01",
      "frequencies_overlap|slips|1|trip o",
      "frequency_ends_before_it_starts|slips|1|trip l",
      "id_repeats_with_different_values|slips|1|routes.txt: night",
      expect.stringMatching(/^line_has_a_fault\|slips\|6\|calendar_dates.txt: .*"20250231" is not a date/),
      "stop_has_bad_coordinates|slips|2|stop far",
      "trip_goes_back_in_time|slips|1|trip b",
      "trip_has_no_stop_times|slips|1|trip untimed",
      "trip_wraps_at_midnight|slips|1|trip n",
      "trip_wraps_at_midnight|unordered|1|trip t",
      "version_gives_no_days|overtaken|1|gtfs/overtaken/2025-01-01",
      "version_has_no_date|nodate|1|gtfs/nodate/latest",
      "version_holds_several_feeds|two/google_bus|1|gtfs/two/2025-01-01.zip/google_bus.zip",
      "version_holds_several_feeds|two/google_rail|1|gtfs/two/2025-01-01.zip/google_rail.zip",
    ]);
    for (const [rule] of findings.map((line) => line.split("|")))
      expect(first).toMatch(new RegExp(`test gtfs_${rule} warns.*(\n.*){3}gtfs_feed_findings`));
    expect(first).toMatch(/stop_times\.txt:12: 1 of 12 rows has a fault; the first: .*"8\.15"/);
  });

  test("a download that replaces gtfs.zip adds a version, or corrects the one with its date", async () => {
    download(20250201, "Typo");
    const second = await run();
    download(20250201, "Second");
    await run();
    expect(
      await lines("select route_long_name, valid_from, valid_to from marts.dim_routes where feed_id = 'live'"),
    ).toEqual(["First|2025-01-01|2025-02-01", "Second|2025-02-01|"]);
    expect(
      await lines("select count(*), sum(trip_count) from marts.gtfs_scheduled_trips where feed_id = 'live'"),
    ).toEqual(["90|90"]);
    expect(await lines("select rule from marts.gtfs_feed_findings where feed_id = 'live'")).toEqual([
      "version_was_replaced",
    ]);

    expect(first.match(/no table reads.*/g).sort()).toEqual([
      "no table reads gtfs/prefixed/2025-01-05.zip/gtfs_routes.txt",
      "no table reads gtfs/prefixed/notes.csv",
    ]);
    expect(second).not.toContain("no table reads");
  });
});

test("what cannot be read stops the load, with one plain message for each fault", async () => {
  const whole = zipOf(feed(20250101, 20250110));
  const project = makeWarehouse({ "gtfs/a/2025-01-01.zip": whole.subarray(0, -30) });
  const errors = async () => {
    const { code, output } = await project.cli("run", "--select", "source:gtfs");
    expect(code).toBe(1);
    project.remove("data/gtfs");
    return output.match(/^error:.*(\n .*)*/gm);
  };
  expect(await errors()).toEqual([expect.stringContaining("gtfs/a/2025-01-01.zip: the file is cut off")]);

  project.write({ "data/gtfs/google_transit.zip": whole });
  expect(await errors()).toEqual([expect.stringMatching(/looks like gtfs\/<feed_id>\/gtfs\.zip[^?]*$/)]);

  const latin = { "data/gtfs/nord/2019-01-01/stops.txt": Buffer.from("stop_id,stop_name\n1,Olsøya\n", "latin1") };
  project.write(latin);
  const [, file, setting] = /name it in (\S+): (encoding: \{.*\})/.exec((await errors())[0]);
  project.write({ ...latin, [file]: project.read(file).replace("encoding: {}", setting) });
  await project.ok("run", "--select", "source:gtfs");
  expect(await readLines(project, "select stop_name from raw.gtfs_stops")).toEqual(["Olsøya"]);
});
