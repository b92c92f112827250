-- One row a station with planned stops. Delays are over planned departures that were not cancelled. Most have no changed
-- time, so avg_delay_minutes (those as 0) and avg_reported_delay_minutes (without them) bracket the truth.

with period as (
  select count(distinct cast(snapshot_at as date)) as period_days
  from {{ref "stg_berlin__files"}}
  where kind = 'plan'
),

totals as (
  select
    eva,
    station_name,
    cast(sum(planned_stops) as bigint) as planned_stops,
    cast(sum(cancelled_stops) as bigint) as cancelled_stops,
    cast(sum(departures) as bigint) as departures,
    cast(sum(reported_departures) as bigint) as reported_departures,
    cast(sum(on_time_departures) as bigint) as on_time_departures,
    cast(sum(delayed_departures) as bigint) as delayed_departures,
    cast(sum(departure_delay_minutes) as bigint) as departure_delay_minutes,
    cast(sum(positive_delay_minutes) as bigint) as positive_delay_minutes,
    {{ratio "sum(departure_delay_minutes)" "sum(departures)"}} as avg_delay_minutes,
    {{ratio "sum(departure_delay_minutes)" "sum(reported_departures)"}} as avg_reported_delay_minutes,
    {{ratio "sum(positive_delay_minutes)" "sum(delayed_departures)"}} as avg_positive_delay_minutes,
    {{ratio "sum(reported_departures)" "sum(departures)"}} as reported_share,
    {{ratio "sum(on_time_departures)" "sum(departures)"}} as on_time_share,
    {{ratio "sum(cancelled_stops)" "sum(planned_stops)"}} as cancelled_share,
    cast(sum(case when hour_of_day in ({{literal (var "berlin_peak_hours")}}) then departures else 0 end) as bigint) as peak_departures
  from {{ref "berlin_delays_hourly"}}
  group by eva, station_name
)

select
  totals.*,
  period_days,
  {{ratio "peak_departures" "period_days"}} as avg_daily_peak_departures,
  stations.latitude,
  stations.longitude
from totals
cross join period
left join {{ref "dim_berlin_stations"}} as stations on stations.eva = totals.eva
