-- One row a route and sliding window that holds a position of it. Early counts as off, so the best and the worst route
-- of a mode are those nearest to and furthest from the timetable. The smaller route id wins a tie.
{{config materialized="incremental" partition_by="window_end_utc" primary_key="window_end_utc, transport_mode, route_id"}}

with routes as (
  select
    window_end_utc,
    transport_mode,
    route_id,
    coalesce(min({{byte_order "route_label"}}), route_id) as route_label,
    count(distinct vehicle_id) as active_vehicles,
    {{helsinki_delay_measures}},
    {{helsinki_total "abs_delay_sum_seconds"}},
    {{ratio "sum(abs_delay_sum_seconds)" "sum(delay_count)"}} as avg_abs_delay_seconds,
    sum(delay_count) >= {{var "helsinki_ranking_min_events"}} as is_ranked
  from ({{helsinki_windowed_buckets}}) as buckets
  where route_id is not null
  group by window_end_utc, transport_mode, route_id
)

select
  *,
  {{#each (list "best" "worst") as |end|}}
  is_ranked and 1 = row_number() over (
    partition by window_end_utc, transport_mode, is_ranked
    order by avg_abs_delay_seconds {{#if (eq end "worst")}}desc{{/if}}, {{byte_order "route_id"}}
  ) as is_{{end}},
  {{/each}}
  {{utc_to_local "window_end_utc" (var "helsinki_time_zone")}} as window_end_local
from routes
