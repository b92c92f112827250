{{! 32 hex digits for a list of text, integer or date values. Each is prefixed with its length, so no two lists run together. }}
{{args "values"}}
md5(
  {{#each values as |value|}}
  {{#unless @first}}|| {{/unless}}coalesce(cast(length(cast({{value}} as {{type "text"}})) as {{type "text"}}) || ':' || cast({{value}} as {{type "text"}}), '-')
  {{/each}}
)
