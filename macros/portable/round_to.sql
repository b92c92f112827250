{{! A double rounded half away from zero. Each engine's round() breaks ties its own way. Adding 0 turns -0 into 0. }}
{{args "value" digits=0}}
(sign(cast({{value}} as {{type "double"}})) * floor(abs(cast({{value}} as {{type "double"}})) * 1e{{digits}} + 0.5) / 1e{{digits}} + 0)
