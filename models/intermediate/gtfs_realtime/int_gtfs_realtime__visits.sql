-- One row per trip and stop, with what was observed there. A prediction is not an observation: a time counts only if it
-- lay in the past, or just after its poll. expected_at is the best guess for any visit, observed or not.
{{config materialized="incremental" partition_by="service_date, trip_key"}}

with stops as (
  select
    *,
    not is_cancelled and not is_skipped as is_served,
    coalesce(stop_number = 1, false) as is_first_stop,
    -- Of the earlier stops that were not skipped, the nearest one in the latest poll hands its delay on.
    {{gtfs_realtime_last "case when has_trip_updates and not is_skipped then stop_number end" "polled_at" over="over earlier"}}
      as carrier_number
  from {{ref "int_gtfs_realtime__last_values"}}
  where {{in_touched_partitions "service_date, trip_key" (ref "int_gtfs_realtime__last_values")}}
  window earlier as (partition by trip_key order by stop_number nulls first rows between unbounded preceding and 1 preceding)
),

carriers as (
  select
    trip_key,
    stop_number,
    polled_at,
    case
      when has_no_data then null
      when departure_polled_at = polled_at then departure_at - scheduled_departure_at
      when arrival_polled_at = polled_at then arrival_at - scheduled_arrival_at
    end as delay_seconds
  from stops
),

timed as (
  select
    s.*,
    case when s.is_served and not s.has_no_data and s.arrival_at <= s.arrival_polled_at + {{var "gtfs_realtime_observed_seconds"}}
      then s.arrival_at
    end as actual_arrival_at,
    case when s.is_served and not s.has_no_data and s.departure_at <= s.departure_polled_at + {{var "gtfs_realtime_observed_seconds"}}
      then s.departure_at
    end as actual_departure_at,
    -- A stop's own update ends what is carried to it, unless that comes from a later poll.
    case when c.polled_at > coalesce(s.polled_at, 0) then s.scheduled_arrival_at + c.delay_seconds end as carried_at,
    c.polled_at as carried_polled_at
  from stops as s
  left join carriers as c on c.trip_key = s.trip_key and c.stop_number = s.carrier_number
),

chosen as (
  select
    *,
    case when is_first_stop then actual_departure_at else coalesce(actual_arrival_at, actual_departure_at) end as reported_at,
    case when is_served and not has_no_data and carried_at <= carried_polled_at + {{var "gtfs_realtime_observed_seconds"}}
      then carried_at
    end as propagated_at,
    case when is_first_stop or (actual_arrival_at is null and actual_departure_at is not null)
      then scheduled_departure_at else scheduled_arrival_at
    end as scheduled_at
  from timed
),

observed as (
  select *, coalesce(reported_at, propagated_at) as actual_at from chosen
),

expected as (
  select
    *,
    count(actual_at) over same_trip > 0 as was_seen_running,
    coalesce(
      actual_at,
      carried_at,
      case when not is_first_stop then arrival_at end,
      departure_at,
      scheduled_at + coalesce(
        {{int_div "sum(actual_at - scheduled_at) over same_trip" "nullif(count(actual_at - scheduled_at) over same_trip, 0)"}}, 0
      )
    ) as expected_at
  from observed
  window same_trip as (partition by trip_key)
)

select
  feed_id,
  service_date,
  trip_key,
  stop_number,
  stop_sequence,
  stop_id,
  stop_name,
  distance_metres,
  scheduled_arrival_at,
  scheduled_departure_at,
  scheduled_at,
  scheduled_headway_seconds,
  is_timepoint,
  is_interpolated,
  is_skipped,
  is_served,
  actual_arrival_at,
  actual_departure_at,
  actual_at,
  case
    when actual_at is null then null
    when not has_trip_updates then 'position'
    when reported_at is not null then 'reported'
    else 'propagated'
  end as time_source,
  -- A trip that was seen running is taken to serve the rest of its timetable. Without one, it may have been withdrawn or
  -- renamed, so its stops count only for as long as the polls name it.
  actual_at is not null or coalesce(is_served and was_seen_running and (stop_number is not null or expected_at <= last_seen_at), false)
    as has_passed,
  expected_at
from expected
