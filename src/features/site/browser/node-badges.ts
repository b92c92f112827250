import type { SiteNode } from "../site-data.ts";
import { html } from "./dom.ts";

type NodeHealth = "fail" | "warn" | "pass" | "absent";

export function layerOf({ kind, isMart }: SiteNode): string {
  return isMart ? "mart" : kind;
}

/** The worst that is known of a node. */
export function healthOf({ failure, tests, published, form }: SiteNode): NodeHealth {
  if (failure || tests.some(({ status }) => status === "fail" || status === "error")) return "fail";
  if (tests.some(({ status }) => status === "warn")) return "warn";
  return published || form === "ephemeral" ? "pass" : "absent";
}

export function badge(kind: string, text: string = kind): HTMLElement {
  return html("span", { class: `badge ${kind}` }, text);
}

export function healthBadge(node: SiteNode): HTMLElement | undefined {
  const health = healthOf(node);
  if (health !== "pass") return badge(health, { fail: "failed", warn: "warning", absent: "not built" }[health]);
  const passed = node.tests.filter(({ status }) => status === "pass").length;
  return passed > 0 ? badge(health, `${passed} passed`) : undefined;
}
