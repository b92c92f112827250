{{!
  Gaps in a history. Without `rows`, each row must begin where the one before ends. With `rows`, the relation that the
  history was made from, a key may be away, but must have a valid row on the date of every version that lists it.
}}
{{args "model" "key" rows="" date="version_date"}}
{{#if rows}}
select {{#each key as |column|}}r.{{column}}, {{/each}}r.{{date}}
from {{rows}} as r
left join {{model}} as h
  on {{#each key as |column|}}h.{{column}} = r.{{column}} and {{/each}}{{valid_on "h" (concat "r." date)}}
where h.valid_from is null
{{else}}
with ordered as (
  select
    {{join key ", "}},
    valid_to,
    lead(valid_from) over (partition by {{join key ", "}} order by valid_from) as next_valid_from
  from {{model}} as m
)

select * from ordered where valid_to < next_valid_from
{{/if}}
