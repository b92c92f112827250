{{! Text that sorts and compares by its UTF-8 bytes, whatever the collation of the database. }}
{{args "text"}}
({{text}})
