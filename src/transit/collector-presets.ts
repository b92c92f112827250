import * as z from "zod";
import type { HttpCollector, MqttCollector } from "../features/collect/collector.ts";
import {
  brokerUrl,
  dailyQuota,
  folder,
  httpFields,
  httpUrl,
  itemList,
  keyEnv,
  mqttFields,
  quotaTimeZone,
  topics,
} from "../features/collect/collector-fields.ts";
import type { Preset } from "../features/collect/load-collectors.ts";
import { gtfsRealtimeCollector } from "./gtfs-realtime-collector.ts";
import { openMeteoCollector } from "./open-meteo-collector.ts";
import { ALL_STATIONS, MAX_ROWS, type Service, seoulApi } from "./seoul-api.ts";

const hsl = mqttFields
  .extend({
    type: z.literal("hsl"),
    url: brokerUrl.default("mqtts://mqtt.hsl.fi:8883"),
    folder: folder.default("helsinki/hfp"),
    topics: topics.default(["/hfp/v2/journey/ongoing/#"]),
  })
  .transform((given): MqttCollector => ({ ...given, type: "mqtt" }));

const seoulFields = httpFields.extend({
  url: httpUrl.default("http://swopenapi.seoul.go.kr/api/subway").describe("The address up to the key."),
  folder: folder.default("seoul/arrivals"),
  key_env: keyEnv.default("SEOUL_API_KEY"),
  page_size: z.int().min(1).max(MAX_ROWS).default(MAX_ROWS).describe("Rows to ask for in one request."),
  daily_quota: dailyQuota.default(1000),
  quota_time_zone: quotaTimeZone.default("Asia/Seoul"),
});

const seoulArrivals = seoulFields
  .extend({
    type: z.literal("seoul_arrivals"),
    stations: z.union([itemList, z.literal(ALL_STATIONS)]).describe("Station names as the API spells them, or ALL."),
  })
  .transform((given) => seoulCollector(given, "realtimeStationArrival", [given.stations].flat()));

const seoulPositions = seoulFields
  .extend({ type: z.literal("seoul_positions"), lines: itemList.describe("Line names, such as 2호선.") })
  .transform((given) => seoulCollector(given, "realtimePosition", given.lines));

function seoulCollector(given: z.output<typeof seoulFields>, service: Service, names: string[]): HttpCollector {
  // The API spells names in composed Hangul; text pasted on macOS can be decomposed.
  const items = names.map((name) => name.normalize("NFC"));
  return { ...given, type: "http", items, api: seoulApi(service, given.url, given.page_size) };
}

/** The types that collectors.yml has besides `mqtt`, `kafka` and `http`. */
export const COLLECTOR_PRESETS: readonly Preset[] = [
  hsl,
  seoulArrivals,
  seoulPositions,
  gtfsRealtimeCollector,
  openMeteoCollector,
];
