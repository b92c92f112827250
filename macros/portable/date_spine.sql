{{! A select with one row for each `part` from `start` up to, but not including, `end`. Its column is date_<part>. }}
{{args "part" "start" "end"}}
{{#unless (or (eq part "minute") (eq part "hour") (eq part "day") (eq part "week") (eq part "month") (eq part "year"))}}
{{fail (concat "the part of a date_spine is minute, hour, day, week, month or year, not " part)}}
{{/unless}}
select cast(moment as {{#if (or (eq part "minute") (eq part "hour"))}}timestamp{{else}}date{{/if}}) as date_{{part}}
from (
  select
    first_at + {{#if (eq part "week")}}7 * step * interval '1' day{{else}}step * interval '1' {{part}}{{/if}} as moment,
    end_at
  from (
    {{! Enough steps for the shortest month or year. Those past the end are dropped. }}
    select first_at, end_at, {{series 0 "most_steps"}} as step
    from (
      select
        first_at,
        end_at,
        ({{days_between "cast(first_at as date)" "cast(end_at as date)"}} + 1)
          {{#if (eq part "minute")}}* 1440{{else if (eq part "hour")}}* 24{{else if (eq part "week")}}/ 7{{else if (eq part "month")}}/ 28{{else if (eq part "year")}}/ 365{{/if}} + 1 as most_steps
      from (select cast({{start}} as timestamp) as first_at, cast({{end}} as timestamp) as end_at) as _bounds
    ) as _spans
  ) as _steps
) as _moments
where moment < end_at
