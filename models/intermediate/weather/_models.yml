models:
  - name: int_weather__file_hours
    description: One row per hour that a file gives for its place. Files may overlap.
