{{args "category"}}
(lower(coalesce({{category}}, '')) not in ({{literal (var "berlin_road_categories")}}))
