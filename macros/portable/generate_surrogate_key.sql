{{! The key that dbt_utils gives for the same values. Unlike surrogate_key, it cannot tell ('a-b', 'c') from ('a', 'b-c'). }}
{{args "values"}}
md5(
  {{#each (split values) as |value|}}
  {{#unless @first}}|| '-' || {{/unless}}coalesce(cast({{value}} as {{type "text"}}), '_dbt_utils_surrogate_key_null_')
  {{/each}}
)
