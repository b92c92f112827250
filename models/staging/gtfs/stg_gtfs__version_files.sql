-- One row per file of the copies that are used, with the feed and version that its rows belong to.
{{config materialized="table"}}

select c.feed_id, c.version_date, f.file_name, f._file, f.folder, f.problem_count, f.example_problem
from {{ref "stg_gtfs__files"}} as f
join {{ref "stg_gtfs__copies"}} as c on c.copy_id = f.copy_id
where c.is_used
