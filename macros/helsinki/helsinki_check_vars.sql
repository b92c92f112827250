{{! A column such as on_time_1min_share has its limit in its name, so a var must not seem to change that limit. }}
{{#if (ne (var "helsinki_on_time_minutes" (list 1 2 3)) (list 1 2 3))}}
{{fail "helsinki_on_time_minutes can only be [1, 2, 3]. For another limit, add a column beside on_time_3min_count in this model and in those that read it"}}
{{/if}}
