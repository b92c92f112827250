-- One row per outcome and reply code. This is where saved error and empty replies are counted; they give no facts.

with replies as (
  select
    reply_code,
    case
      when reply_code not in ('INFO-000', 'INFO-200') then 'error'
      when reply_code = 'INFO-200' or record_count = 0 then 'empty'
      else 'data'
    end as outcome
  from {{source "seoul_arrivals" "replies"}}
)

select outcome, reply_code, count(*) as reply_count
from replies
group by outcome, reply_code
