import type { SiteData } from "../site-data.ts";
import { dashboardPage } from "./dashboard-page.ts";
import { button, type Child, html, prose } from "./dom.ts";
import { formatInstant } from "./format.ts";
import { lineagePage } from "./lineage-page.ts";
import { currentLink, hrefOf, type SitePage } from "./links.ts";
import { modelPage } from "./model-page.ts";
import { modelsPage } from "./models-page.ts";

const site: SiteData = JSON.parse(document.getElementById("site-data")?.textContent ?? "");
const TITLES: Readonly<Record<SitePage, string>> = { dashboards: "Dashboards", lineage: "Lineage", models: "Models" };
const pages: SitePage[] = site.dashboards.length > 0 ? ["dashboards", "lineage", "models"] : ["lineage", "models"];

const prefersDark = matchMedia("(prefers-color-scheme: dark)");
let isDark = prefersDark.matches;
let visit = new AbortController();

function content(page: SitePage, name: string | undefined): Child {
  const missing = html("p", { class: "empty" }, `This project has nothing named "${name}".`);
  if (page === "lineage") return lineagePage(site.nodes);
  if (page === "models") {
    const node = site.nodes.find(({ id }) => id === name);
    return name ? (node ? modelPage(node, site.nodes) : missing) : modelsPage(site.nodes);
  }
  const dashboard = name ? site.dashboards.find((one) => one.name === name) : site.dashboards[0];
  return dashboard ? dashboardPage(dashboard, site, visit.signal) : missing;
}

function header(current: SitePage): HTMLElement {
  const links = pages.map((page) =>
    html("a", { href: hrefOf(page), "aria-current": page === current ? "page" : undefined }, TITLES[page]),
  );
  const theme = button("◐", () => setTheme(!isDark), { "aria-label": "Switch between light and dark" });
  return html("header", {}, html("a", { class: "project", href: "#/" }, site.project), html("nav", {}, links), theme);
}

function show(): void {
  visit.abort();
  visit = new AbortController();
  // Charts read their colours from the stylesheet, so the theme is set first.
  document.documentElement.dataset.theme = isDark ? "dark" : "light";
  const origin = `the target ${site.target}${site.isSample ? ", which holds the synthetic sample" : ""}`;
  const link = currentLink();
  const page = pages.find((one) => one === link.page) ?? pages[0] ?? "models";
  document.body.replaceChildren(
    header(page),
    html("main", {}, site.notice && html("p", { class: "notice" }, prose(site.notice)), content(page, link.name)),
    html("footer", {}, `Written by Headway on ${formatInstant(site.writtenAt)}, from ${origin}.`),
  );
  document.title = `${document.querySelector("h1")?.textContent ?? TITLES[page]} · ${site.project}`;
}

function setTheme(dark: boolean): void {
  isDark = dark;
  show();
}

prefersDark.addEventListener("change", ({ matches }) => setTheme(matches));
addEventListener("hashchange", () => {
  show();
  scrollTo(0, 0);
});
show();
