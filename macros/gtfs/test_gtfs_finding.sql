{{! The versions in gtfs_feed_findings that break one rule. }}
{{args "model" "rule"}}
select feed_id, version_date, finding_count, example, 'gtfs_feed_findings' as see_mart
from {{model}} as findings
where rule = {{literal rule}}
