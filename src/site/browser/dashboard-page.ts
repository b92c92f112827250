import type { SiteDashboard } from "../site-data.ts";
import { chartCard } from "./chart-card.ts";
import { type Child, html, prose } from "./dom.ts";
import { hrefOf } from "./routes.ts";

export function dashboardPage(dashboard: SiteDashboard, all: readonly SiteDashboard[], left: AbortSignal): Child {
  const links = all.map(({ name, title }) =>
    html(
      "a",
      { href: hrefOf("dashboards", name), "aria-current": name === dashboard.name ? "page" : undefined },
      title,
    ),
  );
  return [
    html("nav", { class: "chips", "aria-label": "Dashboards" }, links),
    html("h1", {}, dashboard.title),
    dashboard.description && html("p", { class: "lead" }, prose(dashboard.description)),
    html(
      "div",
      { class: "charts" },
      dashboard.charts.map((chart) => chartCard(chart, left)),
    ),
  ];
}
