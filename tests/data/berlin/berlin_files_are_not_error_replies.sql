{{config severity="warn" description="These files hold an error reply of the API in place of a timetable. They are left out."}}

select file_path, file_slug, error_code, error_message, error_details
from {{source "berlin" "plans"}}
where error_code is not null

union all

select file_path, file_slug, error_code, error_message, error_details
from {{source "berlin" "changes"}}
where error_code is not null
