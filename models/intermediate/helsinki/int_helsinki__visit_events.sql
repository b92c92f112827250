-- One row per stop event. Visits are partitioned by stop, and a partition needs a value even if the event names no stop.
{{config materialized="ephemeral" row_wise=true}}

select *, coalesce(stop_id, '') as stop_id_or_blank from {{ref "fct_helsinki_stop_events"}}
