-- One row an hour, station, line and the day on which the trips started; planned stops only. Stops count in their
-- scheduled hour, arrivals and departures in the hour in which they happened. Every measure can be summed.
{{config materialized="incremental" partition_by="trip_date" partitions_per_batch=7}}

with events as (
  select
    trip_date,
    eva,
    station_name,
    line_name,
    category,
    event,
    is_cancelled,
    case event
      when 'stop' then scheduled_hour
      when 'arrival' then coalesce(changed_arrival_at, planned_arrival_at)
      else coalesce(changed_departure_at, planned_departure_at)
    end as happened_at,
    case event when 'arrival' then arrival_delay_minutes when 'departure' then departure_delay_minutes end as delay
  from {{ref "fct_berlin_stops"}}
  cross join (values ('stop'), ('arrival'), ('departure')) as kinds (event)
  where {{in_touched_partitions "trip_date" (ref "fct_berlin_stops")}}
    and not is_unplanned
    and case event
      when 'stop' then scheduled_hour is not null
      when 'arrival' then planned_arrival_at is not null and not is_arrival_cancelled
      else planned_departure_at is not null and not is_departure_cancelled
    end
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
  count(*) filter (where event = 'stop') as planned_stops,
  count(*) filter (where event = 'stop' and is_cancelled) as cancelled_stops,
  count(*) filter (where event = 'departure') as departures,
  count(delay) filter (where event = 'departure') as reported_departures,
  count(*) filter (where event = 'departure' and coalesce(delay, 0) < {{var "berlin_on_time_minutes"}}) as on_time_departures,
  count(*) filter (where event = 'departure' and delay > 0) as delayed_departures,
  cast(coalesce(sum(delay) filter (where event = 'departure'), 0) as bigint) as departure_delay_minutes,
  cast(coalesce(sum(delay) filter (where event = 'departure' and delay > 0), 0) as bigint) as positive_delay_minutes,
  count(*) filter (where event = 'arrival') as arrivals,
  count(delay) filter (where event = 'arrival') as reported_arrivals,
  cast(coalesce(sum(delay) filter (where event = 'arrival'), 0) as bigint) as arrival_delay_minutes
from (select events.*, cast(date_trunc('hour', happened_at) as timestamp) as hour_start from events) as timed
group by trip_date, hour_start, eva, station_name, line_name, category
