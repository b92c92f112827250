{{! The sum of a column of whole numbers, under the column's name; 0 where there is nothing to add. }}
{{args "column"}}
cast(coalesce(sum({{column}}), 0) as bigint) as {{column}}
