groups:
  - name: headway
    rules:
      - alert: HeadwayDown
        expr: up{job="headway"} == 0
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: headway serve does not answer at {{ $labels.instance }}

      - alert: HeadwayRunFailing
        expr: headway_run_failed == 1
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: Runs fail, so some marts keep their last good rows

      - alert: HeadwayFilesSetAside
        expr: headway_quarantined_files > 0
        labels: { severity: warning }
        annotations:
          summary: "Files that cannot be loaded, and wait to be mended: {{ $value }}"

      # It is tried every hour, so this allows one failure.
      - alert: HeadwayCompactionFailing
        expr: headway_compaction_failed == 1
        for: 90m
        labels: { severity: warning }
        annotations:
          summary: Finished days are not packed, so the data folder grows

      # A poller stays down until its next round, so this allows one bad round of five minutes.
      - alert: HeadwayCollectorFailing
        expr: headway_collector_up == 0 unless headway_collector_paused == 1
        for: 8m
        labels: { severity: critical }
        annotations:
          summary: Collector {{ $labels.collector }} is failing

      - alert: HeadwayQuotaSpent
        expr: headway_collector_paused == 1
        labels: { severity: warning }
        annotations:
          summary: Collector {{ $labels.collector }} has spent its daily quota

      # Both networks are quiet at night. hour() is UTC: these are about 06 to 23 in Helsinki and 06 to 24 in Seoul.
      - alert: HeadwayFewRecords
        expr: |
          (
            (increase(headway_collector_records_total{collector="hsl"}[15m]) < 1000 and on () (hour() >= 4 and hour() < 20))
            or
            (increase(headway_collector_records_total{collector=~"seoul_.*"}[15m]) < 5 and on () (hour() >= 21 or hour() < 15))
          )
          unless headway_collector_paused == 1
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: Collector {{ $labels.collector }} lands few records

      # Seoul's age is that of the newest file, which also an empty reply at night renews. Helsinki's is that of the newest event.
      - alert: HeadwayDataStale
        expr: |
          headway_source_age_seconds{source="seoul_arrivals.records"} > 900
          or
          (headway_source_age_seconds{source="helsinki.events"} > 300 and on () (hour() >= 4 and hour() < 20))
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: The newest record of {{ $labels.source }} is old

      - alert: HeadwayGaugeFailing
        expr: headway_failed_queries > 0
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: A query of monitor.yml fails, so its gauges keep old values
