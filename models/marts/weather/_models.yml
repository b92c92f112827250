models:
  - name: fct_weather_hours
    description: >-
      One row per place and hour. A row's precipitation fell in the hour that ends at hour_utc, for both publishers.
      From November to March, KMA gives one total for three hours. It stands in the last of them, with
      precipitation_hours 3, and the other two have null. To find the weather of an event, join on starts_at_utc <= its
      time < hour_utc, and read precipitation_mm_per_hour.
    tests:
      - unique: { columns: [place, hour_utc] }
    columns:
      - name: place
        description: The folder below weather/. It is a feed id, seoul, berlin or helsinki.
        data_type: text
        tests: [not_null]
      - name: hour_utc
        description: The end of the hour, in UTC. It is at half past if the file's zone is, such as India's or Adelaide's.
        data_type: timestamp
        tests: [not_null]
      - name: starts_at_utc
        description: One hour before hour_utc, or the previous row's hour_utc if that is later. So rows never overlap.
        data_type: timestamp
      - name: temperature_celsius
        description: The air temperature at hour_utc (°C).
        data_type: double
        tests:
          - accepted_range:
              { min: -90, max: 60, description: No air has this temperature. Check the unit in source_file. }
      - name: precipitation_mm
        description: >-
          Rain and melted snow in the precipitation_hours that end at hour_utc (mm). Null if it is not known, or if it is
          part of a later row's total. Add this column up for a day or a month.
        data_type: double
      - name: precipitation_hours
        description: The hours that precipitation_mm covers, 1 or 3. Null where precipitation_mm is null.
        data_type: integer
      - name: precipitation_mm_per_hour
        description: The precipitation of this hour (mm). Each hour of a three-hour total has a third of it.
        data_type: double
      - name: publisher
        description: kma (measured at a station) or open_meteo (from a weather model).
        data_type: text
      - name: station_id
        description: KMA's station number. Null for Open-Meteo.
        data_type: integer
      - name: latitude
        description: The latitude of Open-Meteo's grid cell (degrees). Null for KMA.
        data_type: double
      - name: longitude
        description: The longitude of Open-Meteo's grid cell (degrees). Null for KMA.
        data_type: double
      - name: source_file
        description: The file that the row comes from, below the data folder.
        data_type: text

  - name: delays_by_weather
    description: One row per place and UTC hour that has delays, with the weather of that hour. Compare the hours of one place, not the places.
    tests:
      - unique: { columns: [place, hour_start_utc, measure] }
    columns:
      - name: place
        data_type: text
        description: A feed id, or seoul, berlin or helsinki.
      - name: hour_start_utc
        data_type: timestamp
        description: The start of the hour.
      - name: measure
        data_type: text
        description: What has a delay. It is a stop visit, Berlin's departure, Helsinki's position, or Seoul's prediction against the usual one.
      - name: delay_count
        data_type: bigint
        description: How many of those there were.
      - name: delay_seconds_sum
        data_type: double
        description: The sum of their delays, in seconds.
      - name: mean_delay_seconds
        data_type: double
        description: Their mean delay in seconds; negative if early.
      - name: temperature_celsius
        data_type: double
        description: The temperature at the end of the hour (°C); null without weather.
      - name: precipitation_mm
        data_type: double
        description: The precipitation in the hour (mm); null without weather.
      - name: is_wet
        data_type: boolean
        description: Whether at least 0.1 mm fell.
