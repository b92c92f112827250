{{! An aggregate: the text from the latest poll that has one. The time of a poll always has ten digits. }}
{{args "text" "polled_at"}}
substr(max({{byte_order (concat "cast(" polled_at " as " (type "text") ") || " text)}}), 11)
