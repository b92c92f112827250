{{! A fast hash of a text, as a bigint. It differs between engines, so use it only to compare rows with each other. }}
{{args "text"}}
{{! DuckDB reads text in blocks of 8 bytes, and changes at the ends of two blocks often cancel out. So read it twice. }}
cast(hash({{text}}, '1234' || ({{text}})) >> 1 as bigint)
