import { expect, vi } from "vitest";
import { localPage } from "../support/chromium.ts";

const PATIENCE = { timeout: 300_000, interval: 250 };

/** A browser tab that is signed in to Superset, and remembers each chart's latest reply. */
export async function signIn(browser, { url, username, password }) {
  // Superset loads only the charts that are in view.
  const { page, blocked, errors } = await localPage(browser, { viewport: { width: 1500, height: 4200 } });
  await page.goto(`${url}/login/`);
  await page.fill("#username", username);
  await page.fill("#password", password);
  await Promise.all([page.waitForURL(/welcome/, { waitUntil: "commit" }), page.click("button[type=submit]")]);

  const replies = new Map();
  page.on("response", (response) => {
    if (!response.url().includes("/api/v1/chart/data")) return;
    replies.set(String(response.request().postDataJSON().form_data.slice_id), response);
  });
  const card = (title) => page.locator(`[data-test-chart-name="${title}"]`);
  const control = (title) =>
    page.locator(".ant-form-item", { has: page.getByRole("heading", { name: title, exact: true }) }).first();
  const apply = async () => {
    replies.clear();
    await page.getByRole("button", { name: "Apply filters" }).click();
  };

  return {
    page,
    blocked,
    errors,
    card,
    async open(slug) {
      await page.goto("about:blank");
      replies.clear();
      await page.goto(`${url}/superset/dashboard/${slug}/`);
    },
    /** The SQL and rows of each query that the chart made since the page was opened or a filter applied. */
    async reply(title) {
      const id = await card(title).getAttribute("data-test-chart-id");
      await expect.poll(() => replies.has(id), { ...PATIENCE, message: `no data came for "${title}"` }).toBe(true);
      const body = await replies.get(id).json();
      expect(body, title).toHaveProperty("result");
      return body.result;
    },
    /** The chart still shows what it got before the last filter. */
    isUntouched: async (title) => !replies.has(await card(title).getAttribute("data-test-chart-id")),
    async expectDrawn(title) {
      await expect
        .poll(() => card(title).evaluate(hasMarks), { ...PATIENCE, message: `"${title}" is blank` })
        .toBe(true);
    },
    async expectFigure(title, text) {
      await expect.poll(() => card(title).locator(".header-line").textContent(), PATIENCE).toBe(text);
    },
    async choose(title, value) {
      await control(title)
        .getByText(/\d+ options?/)
        .waitFor();
      await control(title).locator(".ant-select-selector").click();
      await page
        .locator(".ant-select-dropdown:visible .ant-select-item-option")
        .getByText(value, { exact: true })
        .click();
      await page.keyboard.press("Escape");
      await apply();
    },
    async choosePeriod(title, start, end) {
      const popover = page.locator(".ant-popover:visible");
      const advanced = page.locator(".ant-select-dropdown:visible").getByText("Advanced", { exact: true }).last();
      const soon = { timeout: 10_000 };
      // On a busy machine a click can land while the popover still moves, and is then lost.
      await vi.waitFor(async () => {
        if (!(await popover.count())) await control(title).locator("[data-test=time-range-trigger]").click(soon);
        if (!(await advanced.count())) await popover.locator(".ant-select-selector").first().click(soon);
        await advanced.click(soon);
        await popover.locator("input.ant-input").nth(1).waitFor(soon);
      }, PATIENCE);
      await popover.locator("input.ant-input").nth(0).fill(start);
      await popover.locator("input.ant-input").nth(1).fill(end);
      await popover.getByText(`${start} ≤ col < ${end}`).waitFor();
      await popover.getByRole("button", { name: "Apply" }).click();
      await apply();
    },
  };
}

/** Runs in the browser. Axes and labels are grey, so a coloured pixel is data. The top strip may hold a legend. */
function hasMarks(card) {
  if (card.querySelector("[data-test=chart-container] tbody td")) return true;
  if (/\d/.test(card.querySelector(".header-line")?.textContent ?? "")) return true;
  return [...card.querySelectorAll("canvas")].some((canvas) => {
    if (canvas.width === 0 || canvas.height <= 50) return false;
    // A map's canvas belongs to WebGL, so only a copy can be read.
    const copy = new OffscreenCanvas(canvas.width, canvas.height).getContext("2d");
    copy.drawImage(canvas, 0, 0);
    const { data } = copy.getImageData(0, 50, canvas.width, canvas.height - 50);
    return data.some((red, i) => i % 4 === 0 && data[i + 3] === 255 && Math.abs(red - data[i + 2]) > 40);
  });
}
