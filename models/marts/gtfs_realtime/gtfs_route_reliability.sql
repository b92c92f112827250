-- One row per feed, service day, route, direction and local hour. h is an observed headway, and s is the scheduled gap
-- before that trip at that stop. The counts and sums add up over any period; the shares and means do not.
{{config materialized="incremental" partition_by="feed_id, service_date"}}

with visits as (
  select
    *,
    case when scheduled_headway_seconds is not null then headway_seconds end as h,
    case when headway_seconds is not null then scheduled_headway_seconds end as s,
    scheduled_headway_seconds <= {{var "gtfs_realtime_frequent_seconds"}} as is_frequent
  from {{ref "fct_stop_visits"}}
  where {{in_touched_partitions "feed_id, service_date" (ref "fct_stop_visits")}} and was_due
),

hours as (
  select
    feed_id,
    service_date,
    route_id,
    direction_id,
    hour_of_day,
    max({{byte_order "route_name"}}) as route_name,
    count(*) as due_visits,
    count(time_source) as observed_visits,
    count(delay_seconds) as timed_visits,
    count(*) filter (where is_on_time) as on_time_visits,
    count(*) filter (where not is_on_time and delay_seconds < 0) as early_visits,
    count(*) filter (where not is_on_time and delay_seconds > 0) as late_visits,
    cast(sum(delay_seconds) as bigint) as delay_seconds_sum,
    count(headway_seconds) as headway_count,
    cast(sum(headway_seconds) as bigint) as headway_seconds_sum,
    count(h) as compared_headways,
    count(*) filter (where h < {{var "gtfs_realtime_bunched_ratio"}} * s) as bunched_headways,
    count(*) filter (where h > {{var "gtfs_realtime_big_gap_ratio"}} * s or h > s + {{var "gtfs_realtime_big_gap_seconds"}}) as big_gaps,
    count(*) filter (where h <= {{var "gtfs_realtime_acceptable_ratio"}} * s) as acceptable_headways,
    cast(sum(s) as bigint) as scheduled_headway_sum,
    cast(sum(h - s) as bigint) as deviation_sum,
    cast(sum((h - s) * (h - s)) as bigint) as deviation_square_sum,
    cast(sum(h) filter (where is_frequent) as bigint) as frequent_headway_sum,
    cast(sum(h * h) filter (where is_frequent) as bigint) as frequent_headway_square_sum,
    cast(sum(s) filter (where is_frequent) as bigint) as frequent_scheduled_sum,
    cast(sum(s * s) filter (where is_frequent) as bigint) as frequent_scheduled_square_sum
  from visits
  group by feed_id, service_date, route_id, direction_id, hour_of_day
)

select
  *,
  {{ratio "observed_visits" "due_visits"}} as observed_share,
  {{ratio "on_time_visits" "timed_visits"}} as on_time_share,
  {{ratio "delay_seconds_sum" "timed_visits"}} as mean_delay_seconds,
  {{ratio "frequent_headway_square_sum" "2 * frequent_headway_sum"}}
    - {{ratio "frequent_scheduled_square_sum" "2 * frequent_scheduled_sum"}} as excess_wait_seconds,
  {{ratio "acceptable_headways" "compared_headways"}} as wait_assessment,
  sqrt({{ratio "compared_headways * deviation_square_sum - deviation_sum * deviation_sum" "compared_headways * (compared_headways - 1)"}})
    * {{ratio "compared_headways" "scheduled_headway_sum"}} as regularity
from hours
