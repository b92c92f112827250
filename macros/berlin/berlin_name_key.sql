{{! The normalized name: "Berlin Bornholmer Str." and "Bornholmer Straße" both give "bornholmerstr". }}
{{args "name"}}
{{regexp_replace_all
  (concat "replace(replace(replace(" (berlin_plain_name name) ", 'strasse', 'str'), 'hauptbahnhof', 'hbf'), 'bahnhof', 'bf')")
  " p?bf[.]?$|[^a-z0-9]"}}
