{{! A station's name in lower case, with umlauts spelled out, and without a leading "Berlin" or a platform suffix such as "(S)". }}
{{args "name"}}
trim({{regexp_replace_all
  (concat "lower(replace(replace(replace(replace(replace(replace(replace(replace(trim(" name
    "), 'ä', 'ae'), 'ö', 'oe'), 'ü', 'ue'), 'Ä', 'ae'), 'Ö', 'oe'), 'Ü', 'ue'), 'ß', 'ss'), 'ẞ', 'ss'))")
  "^berlin[ -]+|[(](s|s-bahn|tief)[)]"}})
