# yaml-language-server: $schema=schemas/collectors.json
# Feeds for `headway collect NAME --data DIR` and `headway serve --collect NAME --data DIR`. See docs/live-data.md.
collectors:
  # HSL's whole fleet, about 1,500 messages a second. For trams alone: topics: ["/hfp/v2/journey/ongoing/+/tram/#"]
  hsl:
    type: hsl

  # These two read $SEOUL_API_KEY and share its 1,000 calls a day. As written they need 864.
  seoul_arrivals:
    type: seoul_arrivals
    stations: [강남, 시청]
    every: 5 minutes

  seoul_positions:
    type: seoul_positions
    lines: [2호선]
    every: 5 minutes

  # Any agency that publishes GTFS-Realtime. Remove the # signs, and put in its addresses.
  # my_city:
  #   type: gtfs_realtime
  #   urls:
  #     - https://transit.example/realtime/trip-updates.pb
  #     - https://transit.example/realtime/vehicle-positions.pb
  #   static_url: https://transit.example/gtfs.zip
  #   # If it needs a key, name the variable that holds it. Then name its header, or write {key} in the addresses.
  #   # key_env: MY_CITY_KEY
  #   # key_header: x-api-key

  # The weather of that city, from Open-Meteo's archive.
  # my_city_weather:
  #   type: open_meteo
  #   place: my_city
  #   latitude: 44.23
  #   longitude: -76.49

  # Vehicle events that already flow through Kafka, with their MQTT topic as the key. See docs/kafka.md.
  # fleet:
  #   type: kafka
  #   brokers: [kafka.example:9092]
  #   topics: [vehicle-events]
  #   topic_from: key
  #   folder: helsinki/hfp
