{{! An aggregate: the distinct texts of a group, joined in byte order. Null if there is none. }}
{{args "text" separator=", "}}
string_agg(distinct {{byte_order text}}, {{literal separator}} order by {{byte_order text}})
