-- One row per feed, distinct day, route and direction. A headway is the gap between two starts in the daytime. Where
-- there are no directions, only starts from the same first stop are compared.
with trips as (
  select
    *,
    case when {{gtfs_is_daytime "departure_seconds"}} then departure_seconds - lag(departure_seconds) over (
      partition by
        feed_id, same_as_date, route_id, direction_id, case when direction_id is null then first_stop_id end,
        {{gtfs_is_daytime "departure_seconds"}}
      order by departure_seconds
    ) end as headway_seconds
  from {{ref "int_gtfs__distinct_day_trips"}}
),

starts_and_ends as (
  select
    t.feed_id,
    t.same_as_date,
    t.route_id,
    t.direction_id,
    e.step,
    case when e.step = 1 then t.departure_seconds else t.arrival_seconds end as at_seconds
  from {{ref "int_gtfs__distinct_day_trips"}} as t
  cross join (values (1), (-1)) as e (step)
  where t.arrival_seconds is not null
),

peaks as (
  select feed_id, same_as_date, route_id, direction_id, cast(greatest(max(under_way), 1) as bigint) as peak_vehicles
  from (
    select *, sum(step) over (partition by feed_id, same_as_date, route_id, direction_id order by at_seconds) as under_way
    from starts_and_ends
  ) as moments
  group by feed_id, same_as_date, route_id, direction_id
),

routes as (
  select
    feed_id,
    same_as_date,
    route_id,
    direction_id,
    route_name,
    transport_mode,
    count(*) as trip_count,
    min(departure_seconds) as first_departure_seconds,
    max(departure_seconds) as last_departure_seconds,
    max(arrival_seconds) as last_arrival_seconds,
    cast(sum(arrival_seconds - departure_seconds) as bigint) as service_seconds,
    case when count(distance_metres) = count(*) then cast(sum(distance_metres) as bigint) end as distance_metres,
    count(headway_seconds) as headway_count,
    {{ratio "sum(headway_seconds)" "count(headway_seconds)"}} as mean_headway_seconds,
    min(headway_seconds) as min_headway_seconds,
    max(headway_seconds) as max_headway_seconds
  from trips
  group by feed_id, same_as_date, route_id, direction_id, route_name, transport_mode
)

select r.*, p.peak_vehicles
from routes as r
left join peaks as p
  on p.feed_id = r.feed_id and p.same_as_date = r.same_as_date and p.route_id = r.route_id
  and p.direction_id is not distinct from r.direction_id
