import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import path from "node:path";
import { packageRoot } from "../../support/package-root.ts";
import type { SiteData } from "./site-data.ts";

/** The whole site as one HTML page. Users' text enters only as JSON, which the script puts into text nodes. */
export function renderPage(site: SiteData): string {
  const script = builtAsset("site.js");
  const scriptHash = createHash("sha256").update(script).digest("base64");
  // The policy is a second guard: nothing but this script runs, and nothing is fetched.
  const policy = `default-src 'none'; script-src 'sha256-${scriptHash}'; style-src 'unsafe-inline'; img-src data:`;
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<title>Headway</title>
<link rel="icon" href="data:,">
<style>${builtAsset("site.css")}</style>
</head>
<body>
<noscript>This page needs JavaScript.</noscript>
<script type="application/json" id="site-data">${JSON.stringify(site).replaceAll("<", "\\u003c")}</script>
<script>${script}</script>
</body>
</html>
`;
}

function builtAsset(name: string): string {
  return readFileSync(path.join(packageRoot(), "dist", name), "utf8");
}
