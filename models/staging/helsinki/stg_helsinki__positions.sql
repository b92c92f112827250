-- One row per position message, repeats included.
{{config materialized="ephemeral" row_wise=true}}

select * from {{ref "stg_helsinki__events"}} where event_type = 'VP'
