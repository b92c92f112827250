vars:
  # An hour is wet from this much precipitation on.
  weather_wet_mm: 0.1

sources:
  - name: weather
    description: Hourly weather from Open-Meteo (CC BY 4.0) and the Korea Meteorological Administration (KMA).
    tables:
      - name: records
        description: >-
          One record per time in a file. Open-Meteo's CSV also gives one record per line of its table of locations,
          and those have no time.
        files: weather/**
        encoding: cp949 # as KMA's portal writes its files
        stacked_tables: true
        records: hourly
        parallel_lists: true
        error_reply: reason
        null_values: [NaN, nan]
        if_empty: warn
        if_absent: ignore
        patterns:
          $path: '^[^/]+/(?<place>[^/]+)(?<!\.zip|\.tar|\.tgz|\.tar\.gz)/'
          # Unix time, or a time with its own offset; or else a time on the file's clock.
          time: &time '^(?:(?<utc>-?\d{1,10}|.+:\d\d(?:\.\d+)? ?(?:Z|[+-]\d\d(?::?\d\d)?))|(?<local>.+))$'
          일시: *time
        examples: { $path: weather/<place>/2025.csv }
        refuse:
          - {
              header: [일시, 평균기온(°C)],
              message: "these are KMA's days or months. Download the hours (시간 자료) instead",
            }
        columns:
          - { name: place, description: The folder below weather/., from: $path.place, required: true }
          - { name: path, description: "The file, also inside a zip or tar.", from: $path }
          - { name: line_number, description: The record's line in the file., from: $line_number, data_type: bigint }
          - { name: header, description: The header of the record's table. Null in JSON., from: $header }
          - { name: header_line, description: The line of that header., from: $header_line, data_type: bigint }
          - name: location_id
            description: KMA's station number, or the number of the location in an Open-Meteo reply that has several.
            from: [지점, /location_id]
            data_type: integer
          - { name: latitude, description: Open-Meteo's grid cell (degrees)., from: /latitude, data_type: double }
          - { name: longitude, description: Open-Meteo's grid cell (degrees)., from: /longitude, data_type: double }
          - name: utc_offset_seconds
            description: How far Open-Meteo's local times are ahead of UTC, for the whole reply.
            from: /utc_offset_seconds
            data_type: integer
            min: -54000
            max: 54000
          - {
              name: local_time,
              description: The time on the file's clock.,
              from: [time.local, 일시.local],
              data_type: timestamp,
            }
          - name: utc_time
            description: The time, if it is written as Unix time or with an offset.
            from: [time.utc, 일시.utc]
            data_type: timestamp
            date_format: epoch
          # Western Excel saves °C and °F as bytes that cp949 reads as 캜 and 캟.
          - {
              name: celsius,
              description: Temperature (°C).,
              from: [temperature_2m (°C), temperature_2m (캜), 기온(°C)],
              data_type: double,
            }
          - {
              name: fahrenheit,
              description: Temperature (°F).,
              from: [temperature_2m (°F), temperature_2m (캟)],
              data_type: double,
            }
          - {
              name: temperature,
              description: Temperature in temperature_unit.,
              from: temperature_2m,
              data_type: double,
            }
          - { name: temperature_unit, description: The unit that JSON names., from: /hourly_units.temperature_2m }
          - {
              name: millimetres,
              description: Precipitation (mm).,
              from: [precipitation (mm), 강수량(mm)],
              data_type: double,
              min: 0,
            }
          - {
              name: inches,
              description: Precipitation (inches).,
              from: precipitation (inch),
              data_type: double,
              min: 0,
            }
          - { name: precipitation, description: Precipitation in precipitation_unit., data_type: double, min: 0 }
          - { name: precipitation_unit, description: The unit that JSON names., from: /hourly_units.precipitation }
          - {
              name: temperature_flag,
              description: KMA's quality flag. 1 marks a wrong value.,
              from: 기온 QC플래그,
              data_type: integer,
            }
          - {
              name: precipitation_flag,
              description: KMA's quality flag. 1 marks a wrong value.,
              from: 강수량 QC플래그,
              data_type: integer,
            }
