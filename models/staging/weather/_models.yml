models:
  - name: stg_weather__readings
    description: One row per time in a file, in UTC, °C and millimetres.
