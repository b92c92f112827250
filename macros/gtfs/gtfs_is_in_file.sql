{{! A join condition: whether a source row comes from a file of stg_gtfs__files. One zip can hold several such files. }}
{{args "row" "file"}}
{{file}}._file = {{row}}._file and {{file}}.source_folder = coalesce({{row}}.folder, '')
