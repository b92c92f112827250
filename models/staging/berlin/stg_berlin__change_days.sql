-- One row per calendar day that has a change file, at any station. An empty file counts: it says that nothing changed.
-- A saved error reply does not.
{{config materialized="table"}}

select distinct cast(snapshot_at as date) as snapshot_date
from {{source "berlin" "changes"}}
where error_code is null
