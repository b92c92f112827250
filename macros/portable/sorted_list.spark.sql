{{args "text" separator=", "}}
case when count({{text}}) > 0 then array_join(sort_array(collect_set({{text}})), {{literal separator}}) end
