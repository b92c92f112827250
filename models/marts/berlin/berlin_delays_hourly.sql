-- One row per hour, station, line and day on which the trips started. Only planned stops count. A stop counts in its
-- scheduled hour; an arrival or departure counts in the hour in which it happened. Every measure can be summed.
-- Delays are null if the hour's day has no change file. Around midnight, a stop can be in a plan file of another day,
-- and then a change file of that day is enough.
{{config materialized="incremental" partition_by="trip_date" partitions_per_batch=7}}

with days_with_changes as (
  select * from {{ref "int_berlin__days_with_changes"}}
),

events as (
  select
    trip_date,
    coalesce(plan_day.has_change_file, false) as plan_day_has_change_file,
    eva,
    station_name,
    line_name,
    category,
    event,
    is_cancelled,
    event = 'departure' and allows_boarding as is_passenger_departure,
    event = 'departure' and is_departure_forecast as is_forecast_departure,
    case event
      when 'stop' then scheduled_hour
      when 'arrival' then coalesce(changed_arrival_at, planned_arrival_at)
      else coalesce(changed_departure_at, planned_departure_at)
    end as happened_at,
    case event when 'arrival' then arrival_delay_minutes when 'departure' then departure_delay_minutes end as delay
  from {{ref "fct_berlin_stops"}}
  left join days_with_changes as plan_day using (trip_date, snapshot_date)
  cross join (values ('stop'), ('arrival'), ('departure')) as kinds (event)
  where {{in_touched_partitions "trip_date" (list (ref "fct_berlin_stops") (ref "int_berlin__days_with_changes"))}}
    and not is_unplanned
    and case event
      when 'stop' then scheduled_hour is not null
      when 'arrival' then planned_arrival_at is not null and not is_arrival_cancelled
      else planned_departure_at is not null and not is_departure_cancelled
    end
),

hours as (
  select
    trip_date,
    hour_start,
    eva,
    station_name,
    line_name,
    category,
    bool_and(plan_day_has_change_file) as plan_days_have_change_files,
    count(*) filter (where event = 'stop') as planned_stops,
    count(*) filter (where event = 'stop' and is_cancelled) as cancelled_stops,
    count(*) filter (where event = 'departure') as departures,
    count(delay) filter (where event = 'departure') as reported_departures,
    count(*) filter (where is_forecast_departure) as forecast_departures,
    count(*) filter (where event = 'departure' and coalesce(delay, 0) < {{var "berlin_on_time_minutes"}}) as on_time_departures,
    count(*) filter (where event = 'departure' and delay > 0) as delayed_departures,
    cast(coalesce(sum(delay) filter (where event = 'departure'), 0) as bigint) as departure_delay_minutes,
    cast(coalesce(sum(delay) filter (where event = 'departure' and delay > 0), 0) as bigint) as positive_delay_minutes,
    count(*) filter (where event = 'arrival') as arrivals,
    count(delay) filter (where event = 'arrival') as reported_arrivals,
    cast(coalesce(sum(delay) filter (where event = 'arrival'), 0) as bigint) as arrival_delay_minutes,
    count(*) filter (where is_passenger_departure) as passenger_departures,
    count(delay) filter (where is_passenger_departure) as passenger_reported_departures,
    count(*) filter (where is_passenger_departure and coalesce(delay, 0) < {{var "berlin_on_time_minutes"}}) as passenger_on_time_departures,
    cast(coalesce(sum(delay) filter (where is_passenger_departure), 0) as bigint) as passenger_departure_delay_minutes
  from (select events.*, cast(date_trunc('hour', happened_at) as timestamp) as hour_start from events) as timed
  group by trip_date, hour_start, eva, station_name, line_name, category
),

checked as (
  select hours.*, coalesce(hour_day.has_change_file, false) or plan_days_have_change_files as has_change_file
  from hours
  left join days_with_changes as hour_day
    on hour_day.trip_date = hours.trip_date and hour_day.snapshot_date = cast(hours.hour_start as date)
)

select
  trip_date,
  hour_start,
  cast(hour_start as date) as service_date,
  cast(extract(hour from hour_start) as integer) as hour_of_day,
  eva,
  station_name,
  line_name,
  category,
  planned_stops,
  cancelled_stops,
  departures,
  reported_departures,
  case when has_change_file then on_time_departures end as on_time_departures,
  case when has_change_file then delayed_departures end as delayed_departures,
  case when has_change_file then departure_delay_minutes end as departure_delay_minutes,
  case when has_change_file then positive_delay_minutes end as positive_delay_minutes,
  arrivals,
  reported_arrivals,
  case when has_change_file then arrival_delay_minutes end as arrival_delay_minutes,
  has_change_file,
  forecast_departures,
  passenger_departures,
  passenger_reported_departures,
  case when has_change_file then passenger_on_time_departures end as passenger_on_time_departures,
  case when has_change_file then passenger_departure_delay_minutes end as passenger_departure_delay_minutes
from checked
