-- One row per feed and day with trips, with the version that is the timetable on that day. A day on which no version is
-- in force goes to the earliest version that has trips on it and was not yet replaced.
with timetables as (
  select * from {{ref "int_gtfs__timetables"}}
),

candidates as (
  select
    d.feed_id,
    d.service_date,
    d.version_date,
    row_number() over (
      partition by d.feed_id, d.service_date
      order by (d.service_date between t.starts_on and t.ends_on) desc, d.version_date
    ) as choice
  from {{ref "int_gtfs__version_days"}} as d
  join timetables as t on t.feed_id = d.feed_id and t.version_date = d.version_date
  left join timetables as in_force
    on in_force.feed_id = d.feed_id
    and d.service_date between in_force.takes_over_on and least(in_force.ends_on, in_force.replaced_on - 1)
  where d.is_valid
    and (t.replaced_on is null or d.service_date < t.replaced_on)
    and (in_force.version_date is null or in_force.version_date = d.version_date)
)

select feed_id, service_date, version_date from candidates where choice = 1
