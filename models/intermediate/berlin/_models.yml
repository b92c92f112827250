models:
  - name: int_berlin__stop_changes
    description: One row a stop id in the change files, with the latest value of each attribute.
  - name: int_berlin__path_steps
    description: One row a day, line and pair of station names that follow each other on a planned path.
  - name: int_berlin__station_names
    description: One row a day and a way in which the XML names a station.
