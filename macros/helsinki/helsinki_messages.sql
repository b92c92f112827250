{{! The messages that helsinki_events must look at. It is no CTE, since DuckDB would hold a copy of all of them in memory. }}
{{args "types"}}
select * from {{ref "stg_helsinki__events"}} as staged
where event_type in ({{literal types}})
{{#if is_incremental}}
  and (event_at_utc, vehicle_id) in (select event_at_utc, vehicle_id from touched)
{{/if}}
