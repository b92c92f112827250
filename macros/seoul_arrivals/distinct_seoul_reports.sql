{{! A select of the predictions or positions to build, one for each station id, train number and time. An incremental run reads only the hours that gained or lost records. }}
{{args "is_position"}}
select *
from (
  select
    *,
    -- Polls repeat a report. Should its copies differ, the one with the train nearest wins, whatever the order of files.
    row_number() over (
      partition by station_id, train_number, received_at
      order by
        countdown_seconds nulls last,
        state_code nulls last,
        is_last_train nulls last
        {{#each (list "current_station_name" "station_name" "line_id" "direction" "destination_name") as |column|}}
        , {{byte_order column}} nulls last
        {{/each}}
    ) as copy_number
  from {{ref "stg_seoul_arrivals__records"}}
  where is_position = {{literal is_position}}
  {{#if is_incremental}}
    and received_hour in (
      {{#touched_partitions}}
      select received_hour
      from {{changes (ref "stg_seoul_arrivals__records")}} as changed
      where is_position = {{literal is_position}}
      {{/touched_partitions}}
    )
    -- Implied by the line above, but lets the engine skip old rows as it scans.
    and received_at >= (select min(received_hour) from ({{touched_partitions}}) as touched)
  {{/if}}
) as copies
where copy_number = 1
