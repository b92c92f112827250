-- One row per prediction or position in a reply, repeats included. Stations have the names of the ridership marts.
{{config row_wise=true}}

with typed as (
  select
    records.position_train_number is not null as is_position,
    records.received_at,
    cast(date_trunc('hour', records.received_at) as timestamp) as received_hour,
    cast(records.received_at as date) as received_date,
    cast(extract(hour from records.received_at) as integer) as hour_of_day,
    {{iso_weekday "records.received_at"}} as weekday,
    records.line_id,
    coalesce(lines.line_name, records.line_id) as line_name,
    coalesce(
      case records.direction when '0' then lines.direction_0 when '1' then lines.direction_1 end,
      records.direction
    ) as direction,
    records.station_id,
    records.published_name,
    records.published_current_name,
    coalesce(records.position_train_number, records.arrival_train_number) as train_number,
    records.destination_name,
    nullif(records.countdown_seconds, 0) as countdown_seconds,
    records.state_code,
    states.train_state,
    coalesce(states.is_at_previous_station, false) as is_at_previous_station,
    records.last_train_flag = '1' as is_last_train
  from {{source "seoul_arrivals" "records"}} as records
  left join {{ref "seoul_realtime_lines"}} as lines on lines.line_id = records.line_id
  left join {{ref "seoul_train_states"}} as states on states.state_code = records.state_code
  -- The test seoul_records_name_their_stations reports the records that this rejects.
  where records.station_id is not null
    and (
      records.position_train_number is not null
      or coalesce(records.countdown_seconds, 0) <= 0
      or (records.published_name is not null and records.published_current_name is not null)
    )
),

named as (
  {{with_seoul_station_name relation="typed" name="published_name" line="line_name"}}
)

{{with_seoul_station_name relation="named" name="published_current_name" line="line_name" into="current_station_name"}}
