{{! Whether a row's station_name is a transfer station. }}
station_name in (select station_name from {{ref "dim_seoul_stations"}} where is_transfer)
