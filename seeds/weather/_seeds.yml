seeds:
  - name: weather_locations
    description: The location that stands for a place, where its files have several.
    columns:
      - { name: place, description: The folder below weather/., data_type: text, tests: [unique, not_null] }
      - { name: location_id, description: KMA's station number or Open-Meteo's location_id., data_type: integer }
