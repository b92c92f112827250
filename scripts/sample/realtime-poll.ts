// Writes GTFS-Realtime as protobuf. A poll is given in the standard's JSON form, with numbers for its enums.
import { PbfWriter } from "pbf";

export interface PollMessage {
  readonly [field: string]: string | number | PollMessage | readonly PollMessage[] | undefined;
}

/** Field name → its number, and for a message its own fields. */
interface Fields {
  readonly [name: string]: readonly [number, (Fields | "float")?];
}

const TRIP: Fields = {
  trip_id: [1],
  start_time: [2],
  start_date: [3],
  schedule_relationship: [4],
  route_id: [5],
  direction_id: [6],
};
const VEHICLE: Fields = { id: [1], label: [2] };
const EVENT: Fields = { delay: [1], time: [2], uncertainty: [3] };
const STOP: Fields = {
  stop_sequence: [1],
  arrival: [2, EVENT],
  departure: [3, EVENT],
  stop_id: [4],
  schedule_relationship: [5],
};
const UPDATE: Fields = {
  trip: [1, TRIP],
  stop_time_update: [2, STOP],
  vehicle: [3, VEHICLE],
  trip_properties: [6, { trip_id: [1], start_date: [2], start_time: [3] }],
};
const POSITION: Fields = {
  trip: [1, TRIP],
  position: [2, { latitude: [1, "float"], longitude: [2, "float"], speed: [5, "float"] }],
  current_stop_sequence: [3],
  current_status: [4],
  timestamp: [5],
  stop_id: [7],
  vehicle: [8, VEHICLE],
};
const FEED: Fields = {
  header: [1, { gtfs_realtime_version: [1], incrementality: [2], timestamp: [3] }],
  entity: [2, { id: [1], trip_update: [3, UPDATE], vehicle: [4, POSITION] }],
};

export function encodePoll(timestamp: number, entity: readonly PollMessage[]): Uint8Array {
  const pbf = new PbfWriter();
  write({ header: { gtfs_realtime_version: "2.0", incrementality: 0, timestamp }, entity }, FEED, pbf);
  return pbf.finish();
}

function write(message: PollMessage, fields: Fields, pbf: PbfWriter): void {
  for (const name in message) {
    const value = message[name];
    const [number, kind] = fields[name] ?? [];
    if (!number) throw new Error(`unknown field ${name}`);
    if (typeof value === "string") pbf.writeStringField(number, value);
    else if (typeof value === "number" && kind === "float") pbf.writeFloatField(number, value);
    else if (typeof value === "number") pbf.writeVarintField(number, value);
    else if (value)
      for (const item of Array.isArray(value) ? value : [value])
        pbf.writeMessage(number, () => write(item, kind as Fields, pbf), undefined);
  }
}
