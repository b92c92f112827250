import { readFileSync } from "node:fs";
import path from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { startBroker } from "../support/broker.ts";
import { eventually, filesBelow } from "../support/collecting.ts";
import { ENGINES } from "../support/engines.ts";
import { makeWarehouse, ROOT } from "../support/project.ts";
import { predictions, seoulError, startSeoulApi } from "../support/seoul-api.ts";
import { startServe } from "../support/serving.ts";

const KEY = "the-secret-api-key";
const START = Date.UTC(2025, 2, 4, 8);
const shipped = (file) => readFileSync(path.join(ROOT, file), "utf8");

/** Two buses, each on its own route: number 1 is 30 s late at 36 km/h, number 2 is 150 s late at 18 km/h. */
async function publishPositions(broker, fromSecond, toSecond) {
  for (let second = fromSecond; second < toSecond; second++) {
    for (const [veh, dl, spd] of [
      [1, -30, 10],
      [2, -150, 5],
    ]) {
      const tst = new Date(START + second * 1000).toISOString();
      const topic = `/hfp/v2/journey/ongoing/vp/bus/0022/0000${veh}/100${veh}/1/Kamppi (M)/08:00/1/5/60;24/19/73/44`;
      await broker.publish(topic, JSON.stringify({ VP: { desi: String(veh), veh, tst, dl, spd, oday: "2025-03-04" } }));
    }
  }
}

/** Hangs, fails, answers in short pages, answers the same again, and then has no quota left. */
function troubledApi() {
  const troubles = [undefined, seoulError("ERROR-500")];
  let rounds = 0;
  const answer = (station, request) => {
    if (troubles.length) return troubles.shift();
    if (request.path.includes("/0/")) rounds++;
    return rounds > 2 ? seoulError("ERROR-337") : predictions(station, 25);
  };
  return startSeoulApi(answer, { longestPage: 10 });
}

test.each(ENGINES)(
  "on $name, a restarting broker and a troubled API give each message exactly once",
  async (engine) => {
    const [broker, api] = [await startBroker(), await troubledApi()];
    onTestFinished(broker.stop);
    const collectors = {
      hsl: { type: "hsl", url: broker.url, roll_every: "1s" },
      seoul: { type: "seoul_arrivals", url: api.url, stations: ["강남"], every: "100ms", timeout: "5s", retries: 5 },
    };
    const project = makeWarehouse({}, await engine.target());
    project.write({ "collectors.yml": JSON.stringify({ collectors }) });
    project.env.SEOUL_API_KEY = KEY;
    const served = await startServe(project, "--collect", "hsl", "seoul");
    await served.until({ 'collector_up{collector="hsl"}': 1 });

    // The broker dies with messages in flight, and takes more before the collector is back.
    await publishPositions(broker, 0, 100);
    await broker.stop();
    await served.until({ 'collector_up{collector="hsl"}': 0 });
    await broker.restart();
    await publishPositions(broker, 100, 200);
    await broker.listen();
    await served.until({ 'collector_up{collector="hsl"}': 1, 'collector_paused{collector="seoul"}': 1 });
    await publishPositions(broker, 190, 330);
    // This position closes the window that ends at second 330, and is not in it.
    const closing = { VP: { veh: 3, tst: new Date(START + 330_000), dl: 0, spd: 0, oday: "2025-03-04" } };
    await broker.publish("/hfp/v2/journey/ongoing/vp/bus/0022/00003/1003", JSON.stringify(closing));

    const windowEnd = async () => Date.now() / 1000 - (await served.metrics()).helsinki_window_age_seconds;
    await eventually(async () =>
      expect(Math.abs((await windowEnd()) - (START / 1000 + 330)), served.output()).toBeLessThan(10),
    );
    const metrics = await served.metrics();
    expect(metrics).toMatchObject({
      'helsinki_active_vehicles{transport_mode="bus"}': 2,
      'helsinki_avg_speed_kmh{transport_mode="bus"}': expect.closeTo(27),
      'helsinki_on_time_1min_share{transport_mode="bus"}': 0.5,
      'helsinki_on_time_2min_share{transport_mode="bus"}': 0.5,
      'helsinki_on_time_3min_share{transport_mode="bus"}': 1,
      'helsinki_best_route_deviation_seconds{transport_mode="bus",route="1"}': 30,
      'helsinki_worst_route_deviation_seconds{transport_mode="bus",route="2"}': 150,
      'collector_errors_total{collector="seoul",kind="api"}': 1,
      'collector_errors_total{collector="seoul",kind="quota"}': 1,
      'collector_records_total{collector="seoul"}': 50,
      'runs_total{outcome="failed"}': 0,
      failed_queries: 0,
    });
    expect(metrics['collector_errors_total{collector="seoul",kind="timeout"}']).toBeGreaterThan(0);

    const exposed = await served.text();
    const watched = shipped("monitoring/alert-rules.yml") + shipped("monitoring/grafana-dashboard.json");
    for (const [name] of watched.matchAll(/headway_\w+|(?<=source=")[^"]+/g)) expect(exposed).toContain(name);

    const { code, output } = await served.stop();
    expect(code).toBe(0);
    expect(JSON.stringify([output, exposed, filesBelow(project.dir)])).not.toContain(KEY);
    expect(
      await project.rows(`
      select 'positions' as kind, count(*) as total, count(distinct (vehicle_id, event_at_utc)) as different
      from marts.fct_helsinki_vehicle_positions
      union all select 'predictions', count(*), count(distinct train_number) from marts.fct_seoul_arrivals
      order by 1`),
    ).toEqual([
      ["positions", 661, 661],
      ["predictions", 25, 25],
    ]);
  },
);
