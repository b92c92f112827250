-- The daytime hours at a station, quietest first, over its last months of data and all its lines. The night is left
-- out, because no trains run then.

with asked as (
  select {{param "station"}} as asked_name
),

-- A former name finds the station, as does a name with its sub-name. A bare namesake finds both stations.
stations as (
  select asked_name as station_name from asked
  union
  select {{seoul_bare_name "asked_name"}} from asked
  union
  select aliases.station_name
  from asked
  inner join {{ref "seoul_station_aliases"}} as aliases on aliases.published_name = {{seoul_bare_name "asked_name"}}
  where not exists (select 1 from {{ref "seoul_station_aliases"}} as known where known.station_name = asked.asked_name)
),

station_hours as (
  select *, dense_rank() over (partition by station_name order by month_start desc) as recency
  from {{ref "seoul_congestion_hourly"}}
  where station_name in (select station_name from stations)
),

totals as (
  select
    station_name,
    hour_of_day,
    time_term,
    sum(boardings) as boardings,
    sum(passengers) as passengers,
    sum(typical_hour_passengers) as typical_hour_passengers,
    sum(distinct month_end_day) - sum(distinct month_start_day) as days
  from station_hours
  where recency <= {{param "months" type="integer" default=12}}
    and hour_of_day in (select hour_of_day from {{ref "seoul_hours"}} where is_daytime)
  group by station_name, hour_of_day, time_term
)

select
  station_name,
  hour_of_day,
  time_term,
  {{round_to (ratio "passengers" "days") 1}} as avg_daily_passengers,
  {{round_to (ratio "boardings" "days") 1}} as avg_daily_boardings,
  {{round_to (ratio "passengers" "typical_hour_passengers") 2}} as congestion_index
from totals
order by {{byte_order "station_name"}}, {{ratio "passengers" "days"}}, hour_of_day
