# The clock starts at 00:00 UTC, which is night in Helsinki and 09:00 in Seoul.
rule_files: [../../monitoring/alert-rules.yml]

tests:
  - name: a file that is set aside fires at once, and a compaction when it has failed twice
    interval: 1m
    input_series:
      - { series: headway_quarantined_files, values: 0 2 0 }
      - { series: headway_compaction_failed, values: 1x60 0x60 1x120 }
    alert_rule_test:
      - eval_time: 1m
        alertname: HeadwayFilesSetAside
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations: { summary: "Files that cannot be loaded, and wait to be mended: 2" }
      - { eval_time: 2m, alertname: HeadwayFilesSetAside }
      - { eval_time: 59m, alertname: HeadwayCompactionFailing }
      - eval_time: 220m
        alertname: HeadwayCompactionFailing
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations: { summary: "Finished days are not packed, so the data folder grows" }

  - name: a lasting fault fires, and a short one does not
    interval: 1m
    input_series:
      - { series: 'up{job="headway", instance="box:9464"}', values: 1 0 1 1 0x10 }
      - { series: headway_run_failed, values: 0 1 0 0 1x10 }
      - { series: headway_failed_queries, values: 0 1 0 0 1x10 }
    alert_rule_test:
      - { eval_time: 1m, alertname: HeadwayDown }
      - { eval_time: 1m, alertname: HeadwayRunFailing }
      - { eval_time: 1m, alertname: HeadwayGaugeFailing }
      - eval_time: 10m
        alertname: HeadwayDown
        exp_alerts:
          - exp_labels: { severity: critical, job: headway, instance: "box:9464" }
            exp_annotations: { summary: "headway serve does not answer at box:9464" }
      - eval_time: 10m
        alertname: HeadwayRunFailing
        exp_alerts:
          - exp_labels: { severity: critical }
            exp_annotations: { summary: "Runs fail, so some marts keep their last good rows" }
      - eval_time: 10m
        alertname: HeadwayGaugeFailing
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations: { summary: "A query of monitor.yml fails, so its gauges keep old values" }

  - name: a collector that is down is failing, unless for one round or for its quota
    interval: 1m
    input_series:
      - { series: 'headway_collector_up{collector="hsl"}', values: 0x20 }
      - { series: 'headway_collector_paused{collector="hsl"}', values: 0x20 }
      - { series: 'headway_collector_up{collector="seoul_arrivals"}', values: 1x4 0x5 1x10 }
      - { series: 'headway_collector_up{collector="seoul_positions"}', values: 0x20 }
      - { series: 'headway_collector_paused{collector="seoul_positions"}', values: 1x20 }
    alert_rule_test:
      - eval_time: 10m
        alertname: HeadwayCollectorFailing
        exp_alerts:
          - exp_labels: { severity: critical, collector: hsl }
            exp_annotations: { summary: Collector hsl is failing }
      - eval_time: 10m
        alertname: HeadwayQuotaSpent
        exp_alerts:
          - exp_labels: { severity: warning, collector: seoul_positions }
            exp_annotations: { summary: Collector seoul_positions has spent its daily quota }

  - name: few records fire only in each city's service hours
    interval: 1m
    input_series:
      - { series: 'headway_collector_records_total{collector="hsl"}', values: 0+10x300 3000+90000x800 }
      - { series: 'headway_collector_records_total{collector="seoul_arrivals"}', values: 0+4x200 800x900 }
      - { series: 'headway_collector_records_total{collector="seoul_positions"}', values: 0x1100 }
      - { series: 'headway_collector_paused{collector="seoul_positions"}', values: 1x1100 }
    alert_rule_test:
      - { eval_time: 2h, alertname: HeadwayFewRecords }
      - eval_time: 4h30m
        alertname: HeadwayFewRecords
        exp_alerts:
          - exp_labels: { severity: warning, collector: hsl }
            exp_annotations: { summary: Collector hsl lands few records }
          - exp_labels: { severity: warning, collector: seoul_arrivals }
            exp_annotations: { summary: Collector seoul_arrivals lands few records }
      - { eval_time: 17h, alertname: HeadwayFewRecords }

  - name: live sources go stale, and monthly ones do not
    interval: 1m
    input_series:
      - { series: 'headway_source_age_seconds{source="helsinki.events"}', values: 0+60x300 5x60 }
      - { series: 'headway_source_age_seconds{source="seoul_arrivals.records"}', values: 200x200 200+60x99 200x60 }
      - { series: 'headway_source_age_seconds{source="seoul_ridership.months"}', values: 2000000x360 }
    alert_rule_test:
      - { eval_time: 2h, alertname: HeadwayDataStale }
      - eval_time: 4h30m
        alertname: HeadwayDataStale
        exp_alerts:
          - exp_labels: { severity: warning, source: helsinki.events }
            exp_annotations: { summary: The newest record of helsinki.events is old }
          - exp_labels: { severity: warning, source: seoul_arrivals.records }
            exp_annotations: { summary: The newest record of seoul_arrivals.records is old }
      - { eval_time: 5h30m, alertname: HeadwayDataStale }
