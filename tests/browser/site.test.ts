import { readdirSync } from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
import { launchChromium, localPage } from "../support/chromium.ts";
import { builtWarehouse, SCREENSHOTS, seoulPassengers, shown } from "../support/dashboard-data.ts";
import { makeProject, makeWarehouse } from "../support/project.ts";
import { ridesProject } from "../support/rides-project.ts";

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
  return { page, go, card };
}

/** Axes and labels are grey, so a coloured shape below the legend is data. */
const expectDrawn = (card) =>
  expect
    .poll(
      () =>
        card.evaluate((element) => {
          if (/\d/.test(element.querySelector(".figure, tbody")?.textContent ?? "")) return true;
          const legendEnd = element.querySelector(".plot")?.getBoundingClientRect().top + 30;
          return [...element.querySelectorAll(".plot path")].some((shape) => {
            const [red, , blue] = getComputedStyle(shape).fill.match(/\d+/g) ?? [];
            return Math.abs(red - blue) > 50 && shape.getBoundingClientRect().bottom > legendEnd;
          });
        }),
      { timeout: 60_000 },
    )
    .toBe(true);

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
      for (const { title } of charts) await expectDrawn(card(title));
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

test("with files for one area only, the site opens on its charts and the others say that they have no data", async () => {
  const project = makeWarehouse();
  for (const area of readdirSync(path.join(project.dir, "data"))) if (area !== "berlin") project.remove(`data/${area}`);
  await project.ok("run");
  const { page, card } = await openSite(project);
  expect(await page.locator("h1").textContent()).toBe("Delays");
  await expectDrawn(card("Berlin delay by line"));
  expect(await card("Seoul's worst segments").textContent()).toContain("No data");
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
