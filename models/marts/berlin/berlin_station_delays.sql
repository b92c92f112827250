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
    {{berlin_departure_measures}},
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
