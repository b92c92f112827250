{{! What the marts say of a group of positions, from the sums in the buckets or hours. }}
{{helsinki_total "position_count"}},
{{helsinki_total "speed_count"}},
{{ratio "coalesce(sum(speed_sum_metres_per_hour), 0)" 1000}} as speed_sum_kmh,
{{ratio "sum(speed_sum_metres_per_hour)" "sum(speed_count) * 1000"}} as avg_speed_kmh,
{{helsinki_delay_measures}}
