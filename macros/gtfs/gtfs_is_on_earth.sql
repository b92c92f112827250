{{! Whether coordinates are in range and are not 0,0, which feeds write for "unknown". Null if that cannot be told. }}
{{args "latitude" "longitude"}}
(abs({{latitude}}) <= 90 and abs({{longitude}}) <= 180 and not ({{latitude}} = 0 and {{longitude}} = 0))
