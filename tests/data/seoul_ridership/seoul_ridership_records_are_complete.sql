-- The source's columns cannot be `required`, because a total row may leave them blank.
{{config description="A record needs a month, a line, a station and a registration date. Mend the file."}}

select
  source_file,
  case
    when month_start is null then 'the month is blank'
    when line_label is null then 'the line is blank'
    when published_name is null then 'the station is blank'
    else 'the registration date is blank'
  end as cause,
  month_start,
  line_label,
  published_name
from {{ref "stg_seoul_ridership__records"}}
where not is_total and (month_start is null or line_label is null or published_name is null or registered_on is null)
