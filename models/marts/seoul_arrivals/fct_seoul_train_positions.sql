-- One row a position: a station id, a train number and the time of the train's report. Polls repeat it; it counts once.
{{config materialized="incremental" partition_by="received_hour" export_partition_by="received_date"}}

select
  station_id,
  train_number,
  received_at,
  received_hour,
  received_date,
  hour_of_day,
  line_id,
  line_name,
  direction,
  station_name,
  destination_name,
  state_code,
  train_state,
  is_last_train
from ({{distinct_seoul_reports is_position=true}}) as positions
