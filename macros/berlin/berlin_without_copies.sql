{{! A condition on the rows aliased `records`: their file is not a second copy of another. }}
not exists (
  select 1
  from {{ref "stg_berlin__files"}} as files
  where files.is_copy and files.file_path = records.file_path and files.trip_date = records.trip_date
)
