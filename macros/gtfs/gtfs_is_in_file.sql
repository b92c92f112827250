{{!
  A join condition: whether a source row comes from a file of stg_gtfs__files. One zip can hold several such files.
  A row that was stored before its source had the column `folder` is told by its date.
}}
{{args "row" "file"}}
{{file}}._file = {{row}}._file and coalesce({{file}}.folder = {{row}}.folder, {{file}}.version_date = {{row}}.version_date)
