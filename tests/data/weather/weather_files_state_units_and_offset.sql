-- A guess would give a wrong value or a wrong hour, so such a file stops the run.
select
  path,
  min(line_number) as first_line,
  case
    when has_unknown_unit then 'the unit is not °C, °F, mm or inch'
    else 'local times without utc_offset_seconds'
  end as problem
from {{ref "stg_weather__readings"}}
where has_unknown_unit or read_at_utc is null
group by 1, 3
