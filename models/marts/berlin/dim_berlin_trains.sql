-- One row per train number of an operator and line. The same number runs again on other days.
{{config primary_key="train_key"}}

select
  train_key,
  category,
  train_number,
  nullif(split_part(train_key, '|', 3), '') as operator_code,
  line_name,
  {{berlin_is_rail "category"}} as is_rail
from (select distinct train_key, category, train_number, line_name from {{ref "fct_berlin_stops"}}) as trains
