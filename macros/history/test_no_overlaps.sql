{{! History rows that are still valid when the key's next row begins, or that end before they begin. }}
{{args "model" "key"}}
with ordered as (
  select
    {{join key ", "}},
    valid_from,
    valid_to,
    lead(valid_from) over (partition by {{join key ", "}} order by valid_from) as next_valid_from
  from {{model}} as m
)

select * from ordered
where valid_to <= valid_from or valid_to > next_valid_from or (valid_to is null and next_valid_from is not null)
