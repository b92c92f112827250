{{! In a full build, runs a CTE again for each use. Keeping it in memory pays only while it has few rows. }}
{{#unless is_incremental}} not materialized {{/unless}}
