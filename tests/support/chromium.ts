import { existsSync } from "node:fs";
import { chromium } from "playwright-core";

const USUAL_PLACES = [
  "/usr/bin/chromium",
  "/usr/bin/chromium-browser",
  "/usr/bin/google-chrome",
  "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
];
const QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"];

export function launchChromium() {
  const executablePath = process.env.CHROMIUM_PATH ?? USUAL_PLACES.find(existsSync);
  if (!executablePath)
    throw new Error("Install Chromium (apt-get install chromium fonts-noto-cjk), or set CHROMIUM_PATH.");
  return chromium.launch({ executablePath, args: QUIET });
}

/** A page that reaches only files and loopback. `blocked` lists what else it asked for; `errors`, what it threw. */
export async function localPage(browser, options = {}) {
  const context = await browser.newContext({ viewport: { width: 1440, height: 900 }, locale: "en-US", ...options });
  context.setDefaultTimeout(180_000);
  const blocked = [];
  await context.route(
    (url) => url.protocol !== "file:" && url.hostname !== "127.0.0.1",
    (route) => {
      blocked.push(route.request().url());
      return route.abort();
    },
  );
  const page = await context.newPage();
  const errors = [];
  page.on("pageerror", (error) => errors.push(error.message));
  return { page, blocked, errors };
}
