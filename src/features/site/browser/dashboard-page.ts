import type { SiteDashboard, SiteData } from "../site-data.ts";
import { chartCard } from "./chart-card.ts";
import { type Child, html, prose } from "./dom.ts";
import { hrefOf } from "./links.ts";
import { badge } from "./node-badges.ts";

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
    html(
      "div",
      { class: "charts" },
      dashboard.charts.map((chart) => chartCard(chart, left)),
    ),
  ];
}
