// A small live warehouse whose right contents follow from the list of files that were written.
import { writeFiles } from "../../scripts/write-files.ts";

export const ROWS_A_FILE = 20;

const CONFIG = 'materialized="incremental" partition_by="day"';
const touched = (parent: string): string => `from {{${parent}}} where {{in_touched_partitions "day" (${parent})}}`;

/** Rows and files are kept for `retain` days. The sums outlive them. */
export function writeProject(folder: string, retain: number): void {
  writeFiles(folder, {
    "project.yml": "name: kills\nmodels:\n  +schema: marts\n",
    "profiles.yml": "target: duckdb\ntargets:\n  duckdb: { type: duckdb }\n  postgres: { type: postgres }\n",
    // It is never started.
    "collectors.yml": `collectors:\n  feed: { type: mqtt, url: "mqtt://feed.invalid", folder: events, topics: [a], retain: ${retain} days }\n`,
    "models/properties.yml": `
sources:
  - name: feed
    tables:
      - name: events
        files: events/**
        retain: ${retain} days
        retain_by: day
        columns:
          - { name: id, data_type: integer, data_tests: [unique] }
          - { name: file_number, data_type: integer }
          - { name: day, data_type: date }`,
    "models/events.sql": `{{config ${CONFIG} primary_key="id" retain="${retain} days"}}
      select id, file_number, day ${touched('source "feed" "events"')}`,
    "models/sums.sql": `{{config ${CONFIG}}}
      select day, file_number, count(*) as events ${touched('ref "events"')} group by day, file_number`,
    "models/total.sql":
      '{{config materialized="table"}} select cast(sum(events) as bigint) as events from {{ref "sums"}}',
  });
}

export function writeEvents(folder: string, number: number, day: string): void {
  const [year, month, date] = day.split("-");
  const line = (i: number): string => JSON.stringify({ id: number * ROWS_A_FILE + i, file_number: number, day });
  const lines = Array.from({ length: ROWS_A_FILE }, (_, i) => `${line(i)}\n`);
  writeFiles(folder, { [`data/events/year=${year}/month=${month}/day=${date}/${number}.jsonl`]: lines.join("") });
}
