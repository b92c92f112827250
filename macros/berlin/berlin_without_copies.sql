{{! What follows `from`: a source's rows as `records`, without those of second copies of a file. A join, since for `not exists` DuckDB would hold every row in memory. }}
{{args "relation"}}
{{relation}} as records
left join (select trip_date as copy_date, file_path as copy_path from {{ref "stg_berlin__files"}} where is_copy) as copies
  on copy_path = records.file_path and copy_date = records.trip_date
where copy_path is null
