{{! Haversine distance on a sphere of the Earth's mean radius. The `case` is there because least() skips a null. }}
{{args "lat1" "lon1" "lat2" "lon2"}}
case when ({{lat1}}) + ({{lon1}}) + ({{lat2}}) + ({{lon2}}) is not null then
  2 * 6371008.8 * asin(least(1, sqrt(
    power(sin(radians(({{lat2}}) - ({{lat1}})) / 2), 2)
    + cos(radians({{lat1}})) * cos(radians({{lat2}})) * power(sin(radians(({{lon2}}) - ({{lon1}})) / 2), 2)
  )))
end
