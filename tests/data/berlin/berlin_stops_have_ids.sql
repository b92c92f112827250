-- The row that stands for an empty change file has no line number.
{{config description="These files are not timetables, or their stops (<s>) have no id. Mend or remove them."}}

select file_path, file_slug, line_number, 'not a timetable, or a stop has no id' as cause
from {{source "berlin" "plans"}}
where stop_id is null and error_code is null

union all

select file_path, file_slug, line_number, 'not a timetable, or a stop has no id' as cause
from {{source "berlin" "changes"}}
where stop_id is null and error_code is null and line_number is not null
