import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { eventually } from "../support/collecting.ts";
import { makeWarehouse, ROOT, scratchFolder, writeFiles } from "../support/project.ts";
import { startServe } from "../support/serving.ts";

function promtool(args, input) {
  const { error, status, stdout, stderr } = spawnSync("promtool", args, { cwd: ROOT, encoding: "utf8", input });
  if (error) throw new Error(`These tests need promtool, from Debian's package "prometheus": ${error.message}`);
  return { status, output: stdout + stderr };
}
const passed = { status: 0, output: expect.stringContaining("SUCCESS") };

test("Prometheus accepts the configuration and the rules", () => {
  expect(promtool(["check", "config", "monitoring/prometheus.yml"])).toEqual(passed);
});

test("each alert fires when it should, and only then", () => {
  expect(promtool(["test", "rules", "tests/monitoring/alert-rules.test.yml"])).toEqual(passed);
});

test("every query of the Grafana dashboard is valid PromQL", () => {
  const { panels } = JSON.parse(readFileSync(path.join(ROOT, "monitoring/grafana-dashboard.json"), "utf8"));
  const rules = panels.flatMap(({ id, targets }) => targets.map(({ expr }) => ({ record: `panel_${id}`, expr })));
  const folder = scratchFolder();
  writeFiles(folder, { "rules.yml": JSON.stringify({ groups: [{ name: "dashboard", rules }] }) });
  expect(promtool(["check", "rules", path.join(folder, "rules.yml")])).toEqual({
    status: 0,
    output: expect.stringContaining(`SUCCESS: ${panels.length} rules found`),
  });
});

test("the metrics of the sample follow Prometheus's conventions", async () => {
  const served = await startServe(makeWarehouse(), "--select", "tag:helsinki");
  await eventually(async () => expect(await served.text()).toContain("headway_helsinki_active_vehicles{"));
  expect(promtool(["check", "metrics"], await served.text())).toEqual({ status: 0, output: "" });
});
