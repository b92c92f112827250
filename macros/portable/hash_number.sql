{{! A fast hash of a text, as a bigint. It differs between engines, so use it only to compare rows with each other. }}
{{args "text"}}
cast(hash({{text}}) >> 1 as bigint)
