{{! A join condition: whether a row of gtfs_realtime_codes is the value that a feed wrote for a field. }}
{{args "code" "field" "written"}}
{{code}}.field = {{literal field}} and upper({{written}}) in ({{code}}.code, {{code}}.code_name)
