-- One row per stop_times.txt and trip, with its first departure and last arrival in seconds. A trip from 23:10 to 00:02
-- arrives at 24:02. Stop times are large, so only new and changed files are read.
{{config materialized="incremental" partition_by="_file"}}

with stop_times as (
  select
    _file,
    folder,
    version_date,
    trip_id,
    stop_sequence,
    stop_id,
    {{gtfs_seconds "coalesce(departure_time, arrival_time)"}} as departure_seconds,
    {{gtfs_seconds "coalesce(arrival_time, departure_time)"}} as arrival_seconds
  from {{source "gtfs" "stop_times"}}
  where trip_id is not null
  {{#if is_incremental}}
    and _file in ({{#touched_partitions}} select _file from {{changes (source "gtfs" "stop_times")}} {{/touched_partitions}})
  {{/if}}
),

trips as (
  select
    _file,
    folder,
    version_date,
    trip_id,
    -- The sequence and the time form one number. So min and max find the first and last time without a sort.
    cast(min(stop_sequence * 10000000 + departure_seconds) % 10000000 as integer) as first_departure,
    cast(max(stop_sequence * 10000000 + arrival_seconds) % 10000000 as integer) as last_arrival,
    count(stop_sequence) = count(*) as has_sequence,
    max(stop_sequence) as last_sequence,
    count(distinct stop_sequence) = count(*) and count(stop_id) = count(*) and count(arrival_seconds) = count(*)
      as is_complete,
    -- Equal for trips with the same stops in the same order.
    bit_xor({{hash_number "concat_ws(':', coalesce(stop_sequence, departure_seconds), stop_id)"}}) as stops_hash,
    min(departure_seconds) as earliest_departure,
    max(arrival_seconds) as latest_arrival,
    min(departure_seconds) filter (where departure_seconds >= 12 * 3600) as earliest_after_noon,
    max(arrival_seconds) filter (where arrival_seconds < 12 * 3600) as latest_before_noon
  from stop_times
  group by _file, folder, version_date, trip_id
),

-- If a stop_sequence is missing, the times give the order. A long gap around noon then means a wrapped clock.
ends as (
  select
    *,
    case when has_sequence then first_departure when has_long_gap then earliest_after_noon else earliest_departure end
      as starts_at,
    case when has_sequence then last_arrival when has_long_gap then latest_before_noon else latest_arrival end as ends_at
  from (
    select *, earliest_after_noon - latest_before_noon > {{var "gtfs_midnight_wrap_hours"}} * 3600 as has_long_gap from trips
  ) as with_gaps
),

checked as (
  select
    *,
    ends_at < starts_at and greatest(starts_at, latest_arrival) - ends_at > {{var "gtfs_midnight_wrap_hours"}} * 3600
      as wraps_at_midnight
  from ends
)

select
  _file,
  folder,
  version_date,
  trip_id,
  starts_at as departure_seconds,
  case when wraps_at_midnight then ends_at + 24 * 3600 when ends_at >= starts_at then ends_at end as arrival_seconds,
  has_sequence,
  last_sequence,
  is_complete,
  stops_hash,
  wraps_at_midnight,
  not wraps_at_midnight and (earliest_departure < starts_at or latest_arrival > ends_at) as goes_backwards
from checked
