-- One row per station with ridership. Lines are those that passengers ride today, not the published labels: two labels
-- can be sections of one line, and a transfer station's other line may publish no counts.
{{config primary_key="station_name"}}

with months as (
  select * from {{ref "int_seoul_station_months"}}
),

listed_lines as (
  select * from {{ref "seoul_station_lines"}}
),

labelled_lines as (
  select distinct months.station_name, months.line_name, labels.service_line
  from months
  left join {{ref "seoul_line_labels"}} as labels on labels.line_label = months.line_name
),

-- The list overrules a known label. A label that the seeds do not know yet is taken for a new line.
service_lines as (
  select station_name, service_line from listed_lines
  union
  select station_name, coalesce(service_line, line_name)
  from labelled_lines as labelled
  where service_line is null
    or not exists (select 1 from listed_lines as listed where listed.station_name = labelled.station_name)
),

station_lines as (
  select station_name, cast(count(*) as integer) as line_count, {{sorted_list "service_line"}} as lines
  from service_lines
  group by station_name
),

flows as (
  select
    station_name,
    {{sorted_list "line_name"}} as line_labels,
    min(month_start) as first_month,
    max(month_start) as last_month,
    {{ratio "sum(morning_alightings - morning_boardings)" "sum(morning_alightings + morning_boardings)"}} as morning_net_share,
    {{ratio "sum(evening_alightings - evening_boardings)" "sum(evening_alightings + evening_boardings)"}} as evening_net_share
  from months
  group by station_name
),

-- An entry on one of the station's own lines comes first, in case the list has a namesake that the aliases lack.
places as (
  select
    entries.station_name,
    entries.latitude,
    entries.longitude,
    row_number() over (
      partition by entries.station_name
      order by own.station_name is null, {{byte_order "entries.station_id"}} nulls last, entries.latitude, entries.longitude
    ) as preference
  from {{ref "stg_seoul_ridership__stations"}} as entries
  left join {{ref "seoul_line_labels"}} as labels on labels.line_label = entries.line_label
  left join (
    select station_name, service_line from service_lines
    union
    select station_name, service_line from labelled_lines
  ) as own
    on own.station_name = entries.station_name and own.service_line = coalesce(labels.service_line, entries.line_label)
  where entries.latitude is not null and entries.longitude is not null
)

select
  flows.station_name,
  station_lines.line_count > 1 as is_transfer,
  station_lines.line_count,
  station_lines.lines,
  flows.line_labels,
  places.latitude,
  places.longitude,
  case
    when flows.morning_net_share >= {{var "seoul_character_net_share"}}
      and -flows.evening_net_share >= {{var "seoul_character_net_share"}} then 'business'
    when -flows.morning_net_share >= {{var "seoul_character_net_share"}}
      and flows.evening_net_share >= {{var "seoul_character_net_share"}} then 'residential'
    else 'mixed'
  end as station_character,
  flows.morning_net_share,
  flows.evening_net_share,
  flows.first_month,
  flows.last_month
from flows
inner join station_lines on station_lines.station_name = flows.station_name
left join places on places.station_name = flows.station_name and places.preference = 1
