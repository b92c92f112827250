models:
  - name: stg_helsinki__events
    description: One row per message from a journey under way, repeats included, in the warehouse's names and units.

  - name: stg_helsinki__positions
    description: One row per position message, repeats included.

  - name: stg_helsinki__stop_events
    description: One row per message about an event at a stop, repeats included.

unit_tests:
  - name: helsinki_messages_get_the_warehouse_units
    model: stg_helsinki__events
    given:
      - input: source('helsinki', 'events')
        format: csv
        rows: |
          journey_type,temporal_type,operator_id,vehicle_number,event_type,event_at,dir,spd,dl
          journey,ongoing,22,634,VP,2025-06-30 21:30:00,2,10,-48
          journey,upcoming,22,634,VP,2025-06-30 21:30:00,1,10,0
          deadrun,ongoing,12,634,VP,2025-06-30 21:30:00,,10,
    expect:
      rows:
        - { vehicle_id: 22/634, operating_day: "2025-07-01", direction_id: 1, speed_kmh: 36, delay_seconds: 48 }
