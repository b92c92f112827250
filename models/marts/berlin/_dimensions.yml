models:
  - name: dim_berlin_stations
    description: One row per station of station_data.json.
    columns:
      - name: eva
        data_type: bigint
        description: The station's main EVA number.
        tests: [not_null, unique]
      - name: station_name
        data_type: text
        description: The name in station_data.json.
        tests: [not_null]
      - name: latitude
        data_type: double
        description: Degrees north (WGS 84). Null if the coordinates are missing, 0,0 or out of range.
      - name: longitude
        data_type: double
        description: Degrees east (WGS 84). Null if the coordinates are missing, 0,0 or out of range.
      - name: station_number
        data_type: integer
        description: Deutsche Bahn's number for the station as a whole.
      - name: station_category
        data_type: integer
        description: Deutsche Bahn's category, from 1 (a hub) to 7.

  - name: dim_berlin_trains
    description: One row per train number of an operator and line.
    columns:
      - name: train_key
        data_type: text
        description: Category, number, operator and line, joined by bars.
        tests: [not_null, unique]
      - name: category
        data_type: text
        description: The kind of train, such as S, RE, ICE or Bus.
      - name: train_number
        data_type: text
        description: The train's number.
      - name: operator_code
        data_type: text
        description: The operator's code, such as 08 for the S-Bahn.
      - name: line_name
        data_type: text
        description: The line, such as S5, RE1 or Bus S7; the category if there is no line.
        tests: [not_null]
      - name: is_rail
        data_type: boolean
        description: False for buses and taxis.

  - name: dim_berlin_time
    description: One row per hour on Berlin's clocks, for every day from the first stop to the last.
    columns:
      - name: hour_start
        data_type: timestamp
        description: The start of the hour, in local time.
        tests: [not_null, unique]
      - name: service_date
        data_type: date
        description: The calendar day.
      - name: hour_of_day
        data_type: integer
        description: The hour, 0 to 23.
      - name: iso_weekday
        data_type: integer
        description: Monday 1 to Sunday 7.
      - name: is_weekend
        data_type: boolean
        description: Saturday or Sunday.
      - name: is_peak
        data_type: boolean
        description: The hour is one of berlin_peak_hours, on any day of the week.

  - name: berlin_station_matches
    description: One row per way in which the XML names a station, with the station that it was matched to and how.
    columns:
      - name: station_key
        data_type: text
        description: The next four columns, joined by bars.
        tests: [not_null, unique]
      - name: found_in
        data_type: text
        description: Where the name was found. It is plan or change for a file, and path for a train's list of stations.
      - name: file_slug
        data_type: text
        description: The station's part of the file name; null on a path.
      - name: xml_name
        data_type: text
        description: The name in the XML.
      - name: stated_eva
        data_type: bigint
        description: The EVA number that a change file gives.
      - name: eva
        data_type: bigint
        description: The station's main EVA number; null if its name is unmatched.
      - name: station_name
        data_type: text
        description: The matched station's name.
      - name: method
        data_type: text
        description: The rule that decided, which is eva, file_name, alias, normalized_name, similarity, same_as_file or unmatched.
        tests: [not_null]
      - name: score
        data_type: double
        description: Similarity from 0 to 1, and 1 for an exact method. For an unmatched file, the similarity of the closest station.
      - name: closest_station_name
        data_type: text
        description: For an unmatched file, the most similar station. It is a hint and is not used.
