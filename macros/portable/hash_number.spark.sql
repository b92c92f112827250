{{args "text"}}
xxhash64({{text}})
