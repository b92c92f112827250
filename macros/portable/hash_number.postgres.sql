{{args "text"}}
hashtextextended({{text}}, 0)
