{{!
  A `select` of the type 2 history of things that are published as whole, dated versions.

  rows      a relation with one row per scope, version and id
  versions  a relation with a row for each scope and version, also for versions that list nothing
  tracked   the columns whose change opens a new row
  carried   further columns, as the row's last version has them

  It gives history_key, the scope, the id, those columns, valid_from, valid_to (exclusive; null while current) and
  is_current. Nothing depends on the order in which the versions arrived.
}}
{{args "rows" "versions" "scope" "id" "tracked" carried=(list) date="version_date"}}
with successors as (
  select {{scope}}, {{date}}, lead({{date}}) over (partition by {{scope}} order by {{date}}) as next_version
  from (select distinct {{scope}}, {{date}} from {{versions}} as listed) as dated
),

-- A row goes on if the very next version has the id with the same values.
compared as (
  select
    r.*,
    s.next_version,
    coalesce(
      lead(r.{{date}}) over in_order = s.next_version
      {{#each tracked as |column|}}
      and lead(r.{{column}}) over in_order is not distinct from r.{{column}}
      {{/each}},
      false
    ) as goes_on
  from {{rows}} as r
  join successors as s on s.{{scope}} = r.{{scope}} and s.{{date}} = r.{{date}}
  window in_order as (partition by r.{{scope}}, r.{{id}} order by r.{{date}})
),

openings as (
  select
    *,
    case when lag(goes_on) over (partition by {{scope}}, {{id}} order by {{date}}) then null else {{date}} end as opens_on
  from compared
),

spans as (
  select *, max(opens_on) over (partition by {{scope}}, {{id}} order by {{date}}) as valid_from from openings
)

select
  {{surrogate_key (list scope id "valid_from")}} as history_key,
  {{scope}},
  {{id}},
  {{#each tracked as |column|}}{{column}}, {{/each}}
  {{#each carried as |column|}}{{column}}, {{/each}}
  valid_from,
  next_version as valid_to,
  next_version is null as is_current
from spans
where not goes_on
