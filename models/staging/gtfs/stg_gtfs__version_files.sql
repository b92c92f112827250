-- One row per file of the copies that are used, with the feed and version that its rows belong to.
-- loaded_at changes whenever a file is loaded again, so the changes of this model name the versions to build again.
{{config materialized="table"}}

select c.feed_id, c.version_date, f.file_name, f._file, f.folder, f.loaded_at, f.problem_count, f.example_problem
from {{ref "stg_gtfs__files"}} as f
join {{ref "stg_gtfs__copies"}} as c on c.copy_id = f.copy_id
where c.is_used
