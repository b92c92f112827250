import type { SiteDashboard, SiteData } from "../site-data.ts";
import { chartCard } from "./chart-card.ts";
import { type Child, html, prose } from "./dom.ts";
import { hrefOf } from "./links.ts";
import { badge } from "./node-badges.ts";
import { picked } from "./picker.ts";

export function dashboardPage(dashboard: SiteDashboard, { dashboards, isSample }: SiteData, left: AbortSignal): Child {
  const links = dashboards.map(({ name, title }) =>
    html(
      "a",
      { href: hrefOf("dashboards", name), "aria-current": name === dashboard.name ? "page" : undefined },
      title,
    ),
  );
  return [
    html("nav", { class: "chips", "aria-label": "Dashboards" }, links),
    html(
      "div",
      { class: "title" },
      html("h1", {}, dashboard.title),
      isSample && badge("warn", "synthetic sample data"),
    ),
    dashboard.description && html("p", { class: "lead" }, prose(dashboard.description)),
    picked(dashboard.picker, fullestFirst(dashboard), left, (value, replaced) => {
      const charts = dashboard.charts.filter(({ dashboardValue }) => dashboardValue === value);
      const titles = [...new Set(charts.map(({ title }) => title))];
      const cards = titles.map((title) =>
        chartCard(
          charts.filter((chart) => chart.title === title),
          replaced,
        ),
      );
      return html("div", { class: "charts" }, cards);
    }),
  ];
}

/** The picker opens on the value for which the most charts have data. */
function fullestFirst({ charts }: SiteDashboard): (string | undefined)[] {
  const filled = (value: string | undefined): number =>
    new Set(charts.filter((one) => one.dashboardValue === value && one.rows.length > 0).map(({ title }) => title)).size;
  return [...new Set(charts.map(({ dashboardValue }) => dashboardValue))].sort((a, b) => filled(b) - filled(a));
}
