-- One row per prediction: a station id, a train number and the time of the train's report. Polls repeat it; it counts once.
{{config materialized="incremental" partition_by="received_hour" export_partition_by="received_date"}}

with copies as (
  select
    *,
    -- If the copies of a report differ, the same one is always kept, whatever order the files load in.
    row_number() over (
      partition by station_id, train_number, received_at
      order by
        countdown_seconds nulls last,
        state_code nulls last,
        is_last_train nulls last,
        {{byte_order "current_station_name"}} nulls last,
        {{byte_order "station_name"}} nulls last,
        {{byte_order "line_id"}} nulls last,
        {{byte_order "direction"}} nulls last,
        {{byte_order "destination_name"}} nulls last
    ) as copy_number
  from {{ref "stg_seoul_arrivals__records"}}
  where not is_position
    and {{in_touched_partitions "received_hour" (ref "stg_seoul_arrivals__records")}}
    {{#if is_incremental}}
    -- This changes no result. It lets the engine skip old rows as it scans.
    and received_at >= (select min(received_hour) from ({{touched_partitions}}) as touched)
    {{/if}}
)

select
  station_id,
  train_number,
  received_at,
  received_hour,
  received_date,
  hour_of_day,
  weekday,
  line_id,
  line_name,
  direction,
  station_name,
  current_station_name,
  destination_name,
  countdown_seconds,
  state_code,
  train_state,
  is_at_previous_station,
  is_last_train
from copies
where copy_number = 1
