{{! Whether a text is a word for a total, such as 합계, "1호선 소계" or 계. Stations such as 월계 and 상계 are not. }}
{{args "text"}}
coalesce({{regexp_contains text "[합소총누] *계|(^| )(계|전체|[Tt]otal|TOTAL)$"}}, false)
