-- One row a mode and sliding window that holds a position: its start is included, its end is not. Windows overlap, so
-- never add them up.
{{config materialized="incremental" partition_by="window_end_utc" primary_key="window_end_utc, transport_mode"}}

select
  window_end_utc,
  transport_mode,
  window_end_utc - {{var "helsinki_window_buckets"}} * {{var "helsinki_bucket_seconds"}} * interval '1' second
    as window_start_utc,
  {{utc_to_local "window_end_utc" (var "helsinki_time_zone")}} as window_end_local,
  max(last_position_at_utc) as last_position_at_utc,
  count(distinct vehicle_id) as active_vehicles,
  {{helsinki_position_measures}}
from ({{helsinki_windowed_buckets}}) as buckets
group by window_end_utc, transport_mode
