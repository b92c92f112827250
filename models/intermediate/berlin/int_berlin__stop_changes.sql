-- One row per stop id that any change file has. Changes are deltas, so each attribute takes its latest value that is not
-- null: a later status "p" revokes a cancellation, while the time of that cancellation stays.
{{config materialized="incremental" partition_by="trip_date" partitions_per_batch=7}}

{{latest_non_null
  relation=(ref "stg_berlin__changes")
  where=(in_touched_partitions "trip_date" (ref "stg_berlin__files"))
  key="stop_id"
  order_by=(berlin_latest_first)
  columns=(split "trip_date, snapshot_at, station_key, file_slug, category, train_number, operator_code, line,
    planned_arrival_at, planned_arrival_platform, arrival_hidden, previous_name, continues_as_stop_id,
    planned_departure_at, planned_departure_platform, departure_hidden, next_name,
    changed_arrival_at, arrival_reported_at, changed_arrival_platform, arrival_status, arrival_cancelled_at,
    changed_departure_at, departure_reported_at, changed_departure_platform, departure_status, departure_cancelled_at")}}
