import { readdirSync, statSync } from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
import { launchChromium, localPage } from "../support/chromium.ts";
import { builtWarehouse, SCREENSHOTS, seoulPassengers, shown } from "../support/dashboard-data.ts";
import { makeProject, makeWarehouse } from "../support/project.ts";
import { ridesProject } from "../support/rides-project.ts";
import { visitsProject } from "../support/visits-project.ts";
import { largeFeed } from "./large-feed.ts";

const LAPTOP = { width: 1366, height: 850 };
const PHONE = { width: 390, height: 844 };

let browser, visit;
beforeAll(async () => {
  browser = await launchChromium();
});
afterAll(() => browser?.close());
afterEach(async () => {
  await visit.page.context().close();
  expect(visit).toMatchObject({ errors: [], blocked: [], fetched: [] });
});

/** Writes a project's site and opens it from the file, with the network off. */
async function openSite(project, options = {}) {
  const file = (await project.ok("docs")).stdout.trim();
  const url = pathToFileURL(file).href;
  visit = { ...(await localPage(browser, { viewport: LAPTOP, offline: true, ...options })), fetched: [] };
  const { page, fetched } = visit;
  page.on("request", (request) => request.url().startsWith(url) || fetched.push(request.url()));
  await page.goto(url);
  const go = async (route, heading) => {
    await page.goto(`${url}#/${route}`);
    await page.getByRole("heading", { name: heading, level: 1, exact: true }).waitFor();
  };
  const card = (title) => page.locator(".card", { has: page.getByRole("heading", { name: title, exact: true }) });
  return { page, go, card, file };
}

/** Axes and labels are grey, so a coloured shape below the legend is data. */
const expectDrawn = (card) =>
  expect
    .poll(
      () =>
        card.evaluate((element) => {
          if (/\d/.test(element.querySelector(".figure, tbody")?.textContent ?? "")) return true;
          const canvas = element.querySelector("canvas");
          const pixels = canvas?.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data;
          if (pixels) return pixels.some((red, i) => i % 4 === 0 && Math.abs(red - pixels[i + 2]) > 50);
          const legendEnd = element.querySelector(".plot")?.getBoundingClientRect().top + 30;
          return [...element.querySelectorAll(".plot path")].some((shape) => {
            const [red, , blue] = getComputedStyle(shape).fill.match(/\d+/g) ?? [];
            return Math.abs(red - blue) > 50 && shape.getBoundingClientRect().bottom > legendEnd;
          });
        }),
      { timeout: 60_000 },
    )
    .toBe(true);

/** The middle and the number of a map's pixels that have the colour of one entry of its legend. */
const patchOf = (card, entry) =>
  card.evaluate((element, entry) => {
    const swatch = [...element.querySelectorAll(".legend span")].find(({ textContent }) => textContent === entry);
    const colour = getComputedStyle(swatch.firstChild).backgroundColor.match(/\d+/g);
    const canvas = element.querySelector("canvas");
    const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    const patch = { x: 0, y: 0, count: 0 };
    for (let i = 0; i < data.length / 4; i++) {
      if (data[i * 4 + 3] < 128 || colour.some((part, n) => Math.abs(part - data[i * 4 + n]) > 3)) continue;
      patch.x += i % canvas.width;
      patch.y += Math.floor(i / canvas.width);
      patch.count++;
    }
    return { x: patch.x / patch.count, y: patch.y / patch.count, count: patch.count };
  }, entry);

/** The cells under a chart's "Numbers". */
async function numbersOf(card) {
  await card.getByText("Numbers").click();
  await card.locator("table").waitFor();
  return card
    .locator("tbody tr")
    .evaluateAll((rows) => rows.map((row) => [...row.cells].map((cell) => cell.textContent)));
}

describe("the transit warehouse", () => {
  let project, dashboards;
  beforeAll(async () => {
    ({ project, dashboards } = await builtWarehouse());
  });

  test.each([
    ["light", "laptop", LAPTOP],
    ["dark", "laptop", LAPTOP],
    ["light", "phone", PHONE],
    ["dark", "phone", PHONE],
  ])("draws every chart and fits the screen, in %s on a %s", async (colorScheme, device, viewport) => {
    const { page, go, card } = await openSite(project, { colorScheme, viewport });
    const pages = [
      ...dashboards.map(({ name, title, charts }) => [`dashboards/${name}`, title, charts]),
      ["lineage", "Lineage"],
      ["models", "Models"],
      ["models/fct_berlin_stops", "fct_berlin_stops"],
    ];
    for (const [route, heading, charts = []] of pages) {
      await go(route, heading);
      for (const { title, type, if_empty } of charts) {
        const mayBeEmpty = if_empty && !["map", "time_distance"].includes(type);
        if (!mayBeEmpty || !(await card(title).textContent()).includes(if_empty)) await expectDrawn(card(title));
      }
      expect(await page.evaluate(() => document.documentElement.scrollWidth), route).toBe(viewport.width);
      const name = `site-${colorScheme}-${device}-${path.basename(route)}.png`;
      await page.screenshot({ path: path.join(SCREENSHOTS, name), fullPage: true });
    }

    const isDark = () => page.evaluate(() => /\d+/.exec(getComputedStyle(document.body).backgroundColor)[0] < 128);
    expect(await isDark()).toBe(colorScheme === "dark");
    await page.getByRole("button", { name: "Switch between light and dark" }).click();
    expect(await isDark()).toBe(colorScheme === "light");
  });

  test("shows the fact tables' numbers, with hours in order", async () => {
    const { go, card } = await openSite(project);
    const figure = (title) => card(title).locator("strong").textContent();
    const { total, daily } = await seoulPassengers(project);
    expect([await figure("Passengers"), await figure("Passengers per day")]).toEqual([total, daily]);

    const byHour = card("Average boardings and alightings by hour");
    await byHour.getByText("Numbers").click();
    await byHour.locator("table").waitFor();
    expect(await byHour.locator("td:first-child").allTextContents()).toEqual(
      Array.from({ length: 24 }, (_, i) => `${i}`),
    );

    await go("dashboards/delays", "Delays");
    const [[share]] = await project.rows(
      "select 100 * avg(is_cancelled::int) from marts.fct_berlin_stops where not is_unplanned",
    );
    expect(await figure("Berlin cancelled")).toBe(`${shown(share, 1)}%`);
  });

  test("has six dashboards and four maps, whose numbers are the fact tables'", async () => {
    const { page, go, card } = await openSite(project);
    expect(await page.locator("nav.chips a").count()).toBeGreaterThanOrEqual(6);
    /** The query gives one row of a chart: its name, and then its last numbers as they are shown. */
    const expectRow = async (title, sql, ...digits) => {
      const [[name, ...values]] = await project.rows(sql);
      const rows = (await numbersOf(card(title))).filter(([first]) => first === name);
      const expected = values.map((value, i) => shown(value, digits[i]));
      expect(
        rows.map((row) => row.slice(-values.length)),
        title,
      ).toContainEqual(expected);
    };

    await expectRow(
      "Where the morning crowd goes",
      `select station_name, sum(inflow) / sum(day(last_day(month_start))), sum(people) / sum(day(last_day(month_start)))
       from (select station_name, month_start, sum(boardings + alightings) as people,
               sum(alightings - boardings) filter (hour_of_day in (7, 8)) as inflow
             from marts.fct_seoul_ridership group by all)
       group by 1 order by 3 desc limit 1`,
    );
    await go("dashboards/delays", "Delays");
    await expectRow(
      "Berlin delay on the network",
      `select station_name, avg_passenger_delay_minutes, passenger_departures
       from marts.berlin_station_delays order by 3 desc, 1 limit 1`,
      1,
    );
    await go("dashboards/helsinki-and-gtfs", "Helsinki");
    await expectRow(
      "Stops",
      `select stop_name, sum(departure_delay_sum_seconds) / sum(departure_delay_count), avg(vehicle_count)
       from marts.helsinki_busiest_stops group by stop_name, transport_mode, latitude, longitude
       order by sum(departure_delay_count) desc nulls last, 1 limit 1`,
      0,
      1,
    );

    await go("dashboards/reliability", "Reliability");
    const feed = await page.getByRole("combobox", { name: "Feed" }).inputValue();
    const visits = `(select * from marts.fct_stop_visits where feed_id = '${feed}')`;
    const [[onTime]] = await project.rows(`select 100 * avg(is_on_time::int) from ${visits}`);
    expect(await card("On time").locator("strong").textContent()).toBe(`${shown(onTime, 1)}%`);
    await expectRow(
      "Slow segments",
      `select a.stop_name || ' → ' || b.stop_name,
         3.6 * sum(b.distance_metres - a.distance_metres) / sum(epoch(b.actual_time_utc - a.actual_time_utc)), count(*)
       from ${visits} as a join ${visits} as b on b.trip_key = a.trip_key and b.stop_number = a.stop_number + 1
       where a.time_source = 'reported' and b.time_source = 'reported' and b.actual_time_utc >= a.actual_time_utc
       group by 1, a.stop_id, b.stop_id order by 3 desc, 1 limit 1`,
      1,
    );
    const [, stop, trip, ...times] = (await numbersOf(card("Trips along the route"))).findLast((row) => row[3] !== "–");
    const diagram = await card("Trips along the route").getByRole("combobox").inputValue();
    const clock = (column) => `strftime(timezone(time_zone, timezone('UTC', ${column})), '%H:%M')`;
    expect(
      await project.rows(`
        select ${clock("actual_time_utc")}, ${clock("scheduled_time_utc")}
        from ${visits} join marts.gtfs_realtime_coverage using (feed_id, service_date)
        where trip_id = '${trip.slice(6)}' and stop_name = '${stop}' and service_date = '${diagram.slice(-10)}'`),
    ).toEqual([times]);

    await go("dashboards/service", "Service");
    await page.getByRole("combobox", { name: "Feed" }).selectOption(feed);
    const day = await card("The day shown").locator("td").first().textContent();
    const thatDay = `where feed_id = '${feed}' and service_date = '${day}'`;
    const [[trips]] = await project.rows(`select sum(trip_count) from marts.gtfs_scheduled_trips ${thatDay}`);
    expect([await card("Trips").locator("strong").textContent(), new Date(day).getUTCDay() % 6 > 0]).toEqual([
      shown(trips),
      true,
    ]);
    await expectRow(
      "The network by frequency",
      `select from_stop_name || ' → ' || to_stop_name, trip_count from marts.gtfs_segment_service ${thatDay} order by 2 desc limit 1`,
    );
  });

  test("narrows the lineage by area and by search, and opens a model from it", async () => {
    const { page, go, card } = await openSite(project);
    const drawn = () => page.locator(".node text").allTextContents();
    await go("lineage", "Lineage");
    expect(await drawn()).toHaveLength((await project.ok("ls")).stdout.trim().split("\n").length);

    await page.getByRole("button", { name: "berlin", exact: true }).click();
    expect(await drawn()).toContain("fct_berlin_stops");
    expect((await drawn()).filter((name) => !name.includes("berlin"))).toEqual([]);

    await page.getByRole("button", { name: "All areas" }).click();
    await page.getByRole("searchbox").fill("FCT_seoul_rider");
    expect(await drawn()).toEqual(expect.arrayContaining(["seoul_ridership.records", "seoul_congestion_hourly"]));
    expect(await drawn()).not.toContain("fct_berlin_stops");

    await page.locator(".node.marked").click();
    await page.getByRole("heading", { name: "fct_seoul_ridership" }).waitFor();
    const [[rows]] = await project.rows("select count(*) from marts.fct_seoul_ridership");
    expect(await page.locator(".facts").textContent()).toMatch(new RegExp(`^Rows${shown(rows)}Build time[\\d.]+ m?s`));
    expect(await card("Columns").textContent()).toMatch(/boardings(integer|bigint)Card entries/);
    expect(await card("Tests").locator(".badge").allTextContents()).toContain("pass");
    expect(await card("SQL").locator("pre").textContent()).toBe(
      project.read("models/marts/seoul_ridership/fct_seoul_ridership.sql").trim(),
    );
    await page.getByRole("button", { name: "Compiled" }).click();
    expect(await card("SQL").locator("pre").textContent()).toContain('from "staging".');
  });
});

test("with files for one city only, the site opens on its charts and has no empty ones", async () => {
  const project = makeWarehouse();
  for (const area of readdirSync(path.join(project.dir, "data")))
    if (!["berlin", "weather"].includes(area)) project.remove(`data/${area}`);
  await project.ok("run");
  const { page, card } = await openSite(project);
  expect(await page.locator("h1").textContent()).toBe("Delays");
  await expectDrawn(card("Berlin delay by line"));
  expect(await page.locator("nav.chips a").allTextContents()).toEqual(["Delays"]);
  expect(await page.locator(".empty").count()).toBe(0);
});

test("the site of a feed with 20,000 stops holds both maps whole in under 5 MB", async () => {
  const project = makeWarehouse(largeFeed());
  await project.ok("run", "--no-tests");
  const { page, go, card, file } = await openSite(project);
  expect(statSync(file).size).toBeLessThan(5_000_000);
  const devtools = await page.context().newCDPSession(page);
  await devtools.send("Performance.enable");
  const cpuSeconds = async () =>
    (await devtools.send("Performance.getMetrics")).metrics.find(({ name }) => name === "ProcessTime").value;
  for (const [name, title] of [
    ["Service", "The network by frequency"],
    ["Reliability", "Slow segments"],
  ]) {
    await go(`dashboards/${name.toLowerCase()}`, name);
    await expectDrawn(card(title));
    const before = await cpuSeconds();
    await page.reload();
    // The scale bar appears in the frame that draws the map.
    await card(title).locator(".scale:not(:empty)").waitFor();
    const milliseconds = await page.evaluate(
      () => new Promise((done) => requestAnimationFrame(() => done(performance.now()))),
    );
    const cpu = shown(1000 * ((await cpuSeconds()) - before));
    console.log(
      `${name}: ${shown(statSync(file).size)} bytes, drawn after ${shown(milliseconds)} ms, with ${cpu} ms of CPU`,
    );
    expect(await card(title).locator(".notice").count()).toBe(0);
  }
});

test("a map is true to scale, zooms and names its marks as text, and a picker changes every chart", async () => {
  const markup = "<img src=x onerror=window.ran=1>";
  const project = makeProject(visitsProject(["West", markup, "East"], ["Aa", markup]));
  await project.ok("run");
  const { page, card } = await openSite(project, { bypassCSP: true });
  const [stops, links, trips] = ["Stops", "Links", "Trips"].map(card);
  for (const one of [stops, links, trips]) await expectDrawn(one);

  // The stops are three corners of a square with sides of 2,224 m. The middle one has four times the riders of the west one.
  const [west, middle, east] = await Promise.all(["≤ 1", "2 to 4", "> 8"].map((entry) => patchOf(stops, entry)));
  const side = middle.x - west.x;
  expect((middle.y - east.y) / side).toBeCloseTo(1, 1);
  expect(Math.round(Math.sqrt(middle.count / west.count))).toBe(2);
  const scale = stops.locator(".scale");
  const metresPerPixel = async () => Number.parseInt(await scale.textContent(), 10) / (await scale.boundingBox()).width;
  const before = await metresPerPixel();
  expect((side * before) / 2224).toBeCloseTo(1, 1);
  await stops.locator("canvas").hover({ position: middle });
  expect(await stops.getByRole("tooltip").textContent()).toBe(`${markup}Minutes late: 3.0Riders: 160`);
  await stops.getByRole("button", { name: "Zoom in" }).click();
  await expect.poll(async () => before / (await metresPerPixel()), { timeout: 60_000 }).toBeCloseTo(2, 1);

  await links.locator("canvas").hover({ position: await patchOf(links, "≤ 1") });
  expect(await links.getByRole("tooltip").textContent()).toBe("WestMinutes late: 0.0");

  // Each of the two trips is a stroke of its own, in both kinds of line.
  const strokes = await trips
    .locator('.plot [clip-path] path[fill="none"]')
    .evaluateAll((paths) => paths.map((one) => one.getAttribute("d").replace(/[^ML]/g, "")));
  expect(strokes.sort()).toEqual(["MLLML", "MLLMLL"]);
  expect((await numbersOf(trips))[2]).toEqual(["2.2", markup, "t1", "08:12", "08:06"]);
  await trips.getByRole("combobox").selectOption("2");
  expect(await numbersOf(trips)).toEqual([["0", "Nowhere", "t3", "09:00", "09:00"]]);

  await page.getByRole("combobox", { name: "City" }).selectOption(markup);
  expect(await numbersOf(stops)).toEqual([["Far", "-36.8", "174.7", "30.0", "7"]]);
  expect(await card("Busy").locator(".empty").textContent()).toBe("Not enough data. It needs riders.");
  await page.getByRole("button", { name: "Switch between light and dark" }).click();
  expect(await page.getByRole("combobox", { name: "City" }).inputValue()).toBe(markup);
  expect(await page.evaluate(() => [window.ran, document.images.length])).toEqual([undefined, 0]);
});

// With the page's own policy switched off, so that the test shows the text to be safe without it.
test("markup in names, descriptions and SQL stays text", async () => {
  const markup = "</script><img src=x onerror=window.ran=1><!--<script>";
  const files = ridesProject([markup, `${markup}{a|b}`, "Gamma"]);
  const quoted = JSON.stringify(markup);
  files["models/rides.sql"] += ` -- ${markup}`;
  files["models/rides.yml"] = files["models/rides.yml"].replace(
    /description: (One row|Where).*\./g,
    `description: ${quoted}`,
  );
  files["dashboards/overview.yml"] = files["dashboards/overview.yml"]
    .replace("title: Overview", `title: ${quoted}\ndescription: ${quoted}`)
    .replaceAll(/label: (Trains|Delay|Part of day)/g, `label: ${quoted}`);
  const project = makeProject(files);
  await project.ok("run");
  const { page, go, card } = await openSite(project, { bypassCSP: true });
  const expectInert = async () =>
    expect(await page.evaluate(() => [window.ran, document.images.length])).toEqual([undefined, 0]);

  expect(await page.locator("h1").textContent()).toBe(markup);
  expect(await card("Early").locator("td").first().textContent()).toBe(markup);
  // Each point lies on a mark of the station, so that its tooltip opens.
  for (const [title, across, down] of [
    ["Worst", 0.6, 0.6],
    ["Hours", 0.3, 0.5],
    ["Heat", 0.6, 0.3],
    ["Shares", 0.36, 0.45],
  ]) {
    await expectDrawn(card(title));
    const plot = card(title).locator(".plot");
    const { width, height } = await plot.boundingBox();
    await plot.hover({ position: { x: width * across, y: height * down } });
    await expect
      .poll(() => plot.locator("> div + div").textContent(), { timeout: 60_000, message: title })
      .toContain(markup);
    await card(title).getByText("Numbers").click();
    await card(title).getByRole("cell", { name: markup, exact: true }).first().waitFor();
    await expectInert();
  }

  for (const [route, heading] of [
    ["lineage", "Lineage"],
    ["models", "Models"],
    ["models/rides", "rides"],
  ]) {
    await go(route, heading);
    expect(await page.locator("main").textContent()).toContain(markup);
    await expectInert();
  }
  expect(await card("SQL").textContent()).toContain(markup);
});

test("a click on a column shows where it comes from and what it feeds", async () => {
  const project = makeProject({
    "seeds/fares.csv": "id,cents\n1,280\n",
    "models/prices.sql": 'select id, cents / 100.0 as price from {{ref "fares"}}',
    "models/totals.sql": 'select sum(price) as total from {{ref "prices"}}',
  });
  await project.ok("run");
  const { page, go } = await openSite(project);
  await go("models/prices", "prices");
  const column = page.getByRole("button", { name: "price", exact: true });
  await column.click();
  expect(await page.locator(".column-trail > div").allTextContents()).toEqual([
    "Comes fromfares.cents",
    "Feedstotals.total",
  ]);
  await column.click();
  expect(await page.locator(".column-trail").count()).toBe(0);
});
