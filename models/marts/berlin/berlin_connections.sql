-- One row per hop of a trip, from one call to the next. The S-Bahn platforms of the large stations were not collected, yet
-- that is where people change: a station that an S-Bahn path names next to a timed stop gets an estimated time.
-- A trip with added stops (index 100 and up) stands twice: as planned, and as diverted.
{{config materialized="incremental" partition_by="trip_date" partitions_per_batch=7}}

with diverted as (
  select distinct trip_id
  from {{ref "fct_berlin_stops"}}
  where {{in_touched_partitions "trip_date" (ref "fct_berlin_stops")}} and stop_index >= 100
),

stops as (
  select
    stops.*,
    is_diverted,
    coalesce(planned_arrival_at, planned_departure_at) as arrives_at,
    coalesce(planned_departure_at, planned_arrival_at) as departs_at,
    category = 'S' and not is_diverted as has_estimates
  from {{ref "fct_berlin_stops"}} as stops
  left join diverted on diverted.trip_id = stops.trip_id
  cross join (values (false), (true)) as courses (is_diverted)
  where {{in_touched_partitions "trip_date"}}
    and eva is not null
    and scheduled_hour is not null
    and case
      when is_diverted then diverted.trip_id is not null and not (is_arrival_cancelled and is_departure_cancelled)
      else stop_index < 100
    end
),

gaps as (
  select
    stops.*,
    row_number() over trip as stop_number,
    stop_index - (lag(stop_index) over trip) as hops_behind,
    (lead(stop_index) over trip) - stop_index as hops_ahead,
    {{berlin_clock_minutes "lag(departs_at) over trip" "arrives_at"}} as minutes_behind,
    {{berlin_clock_minutes "departs_at" "lead(arrives_at) over trip"}} as minutes_ahead,
    is_arrival_cancelled or coalesce(lag(is_departure_cancelled) over trip, false) as is_cancelled_behind,
    is_departure_cancelled or coalesce(lead(is_arrival_cancelled) over trip, false) as is_cancelled_ahead
  from stops
  window trip as (partition by trip_id, is_diverted order by case when is_diverted then arrives_at end, stop_index)
),

estimates as (
  -- A lone missing call is estimated from the stop before it. The limit also keeps a change of the clocks out.
  select
    gaps.*,
    case when has_estimates and previous_eva is not null then arrives_at - interval '1' minute * case
      when hops_behind is null then {{var "berlin_estimate_hop_minutes"}}
      when hops_behind > 2 and minutes_behind between 0 and {{var "berlin_estimate_max_gap_minutes"}}
        then {{int_div "minutes_behind" "hops_behind"}}
    end end as previous_at,
    case when has_estimates and next_eva is not null then departs_at + interval '1' minute * case
      when hops_ahead is null then {{var "berlin_estimate_hop_minutes"}}
      when hops_ahead > 1 and minutes_ahead between 0 and {{var "berlin_estimate_max_gap_minutes"}}
        then {{int_div "minutes_ahead" "hops_ahead"}}
    end end as next_at
  from gaps
),

calls as (
  select
    trip_date,
    trip_id,
    is_diverted,
    3 * stop_number + side as call_order,
    line_name,
    train_number,
    is_unplanned,
    side <> 0 as is_estimated,
    case side when -1 then previous_eva when 0 then eva else next_eva end as eva,
    case side when -1 then previous_at when 0 then arrives_at else next_at end as arrives_at,
    case side when -1 then previous_at when 0 then departs_at else next_at end as departs_at,
    case side when 1 then departure_delay_minutes else arrival_delay_minutes end as arrival_delay,
    case side when -1 then arrival_delay_minutes else departure_delay_minutes end as departure_delay,
    case side when -1 then is_cancelled_behind when 0 then is_arrival_cancelled else is_cancelled_ahead end as no_arrival,
    case side when -1 then is_cancelled_behind when 0 then is_departure_cancelled else is_cancelled_ahead end as no_departure,
    side <> 0 or allows_boarding as allows_boarding,
    side <> 0 or allows_alighting as allows_alighting,
    case side when 0 then planned_departure_platform end as planned_platform,
    case side when 0 then changed_departure_platform end as changed_platform,
    case side when 0 then continues_as_trip_id end as continues_as_trip_id
  from estimates
  cross join (values (-1), (0), (1)) as sides (side)
  where case side when -1 then previous_at when 0 then arrives_at else next_at end is not null
),

hops as (
  select
    trip_date,
    trip_id,
    is_diverted,
    cast(row_number() over trip as integer) as hop_number,
    line_name,
    train_number,
    eva as from_eva,
    lead(eva) over trip as to_eva,
    departs_at as planned_departure_at,
    lead(arrives_at) over trip as planned_arrival_at,
    departure_delay as departure_delay_minutes,
    lead(arrival_delay) over trip as arrival_delay_minutes,
    planned_platform as planned_departure_platform,
    changed_platform as changed_departure_platform,
    no_departure as is_departure_cancelled,
    lead(no_arrival) over trip as is_arrival_cancelled,
    is_unplanned as is_departure_unplanned,
    lead(is_unplanned) over trip as is_arrival_unplanned,
    is_estimated as is_departure_estimated,
    lead(is_estimated) over trip as is_arrival_estimated,
    allows_boarding,
    lead(allows_alighting) over trip as allows_alighting,
    lead(continues_as_trip_id) over trip as continues_as_trip_id
  from calls
  window trip as (partition by trip_id, is_diverted order by call_order)
)

select * from hops where to_eva is not null
