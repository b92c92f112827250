-- One row per message about an event at a stop, repeats included.
{{config materialized="ephemeral" row_wise=true}}

select * from {{ref "stg_helsinki__events"}} where event_type in ({{literal (var "helsinki_stop_event_types")}})
