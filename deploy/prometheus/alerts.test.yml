# promtool test rules alerts.test.yml
rule_files: [alerts.yml]
tests:
  - name: a healthy server raises nothing
    interval: 1m
    input_series:
      - { series: 'up{job="slackline",instance="a"}', values: 1x30 }
      - { series: 'slackline_ready{instance="a"}', values: 1x30 }
      - { series: 'slackline_requests_total{instance="a",code="OK"}', values: 0+1000x30 }
      - { series: 'slackline_requests_total{instance="a",code="RESOURCE_EXHAUSTED"}', values: 0+1x30 }
      - { series: 'slackline_requests_total{instance="a",code="INTERNAL"}', values: 0x30 }
      - { series: 'slackline_answers_total{instance="a"}', values: 0+1000x30 }
      - { series: 'slackline_late_answers_total{instance="a"}', values: 0+1x30 }
      - { series: 'slackline_shortened_total{instance="a"}', values: 0+10x30 }
      - { series: 'slackline_overrunning_workers{instance="a",lane="ilp"}', values: 1x30 }
      - { series: 'slackline_workers{instance="a",lane="ilp"}', values: 2x30 }
      - { series: 'slackline_memory_reserved_bytes{instance="a"}', values: 10x30 }
      - { series: 'slackline_memory_limit_bytes{instance="a"}', values: 100x30 }
      - { series: 'slackline_false_bounds_total{instance="a"}', values: 0x30 }
      - { series: 'slackline_tls_expiry_timestamp_seconds{instance="a"}', values: 691200x30 }
      - { series: 'slackline_tls_reload_failing{instance="a"}', values: 0x27 1 0 0 }
    promql_expr_test:
      - { expr: ALERTS, eval_time: 30m, exp_samples: [] }
  - name: each fault raises its alert
    interval: 1m
    input_series:
      - { series: 'up{job="slackline",instance="b"}', values: 0x30 }
      - { series: 'slackline_ready{instance="a"}', values: 0x30 }
      - { series: 'slackline_requests_total{instance="a",code="OK"}', values: 0+1000x30 }
      - { series: 'slackline_requests_total{instance="a",code="RESOURCE_EXHAUSTED"}', values: 0+50x30 }
      - { series: 'slackline_requests_total{instance="a",code="INTERNAL"}', values: 0+1x30 }
      - { series: 'slackline_answers_total{instance="a"}', values: 0+1000x30 }
      - { series: 'slackline_late_answers_total{instance="a"}', values: 0+50x30 }
      - { series: 'slackline_shortened_total{instance="a"}', values: 0+500x30 }
      - { series: 'slackline_overrunning_workers{instance="a",lane="ilp"}', values: 2x30 }
      - { series: 'slackline_workers{instance="a",lane="ilp"}', values: 2x30 }
      - { series: 'slackline_memory_reserved_bytes{instance="a"}', values: 90x30 }
      - { series: 'slackline_memory_limit_bytes{instance="a"}', values: 100x30 }
      - { series: 'slackline_false_bounds_total{instance="a"}', values: 0x10 1x20 }
      - { series: 'slackline_tls_expiry_timestamp_seconds{instance="a"}', values: 518400x30 }
      - { series: 'slackline_tls_expiry_timestamp_seconds{instance="c"}', values: 1700x30 }
      - { series: 'slackline_tls_reload_failing{instance="a"}', values: 1x30 }
    promql_expr_test:
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 30m
        exp_samples:
          - { labels: '{alertname="SlacklineDown"}', value: 1 }
          - { labels: '{alertname="SlacklineReplicaDown"}', value: 1 }
          - { labels: '{alertname="SlacklineRefusing"}', value: 1 }
          - { labels: '{alertname="SlacklineLateAnswers"}', value: 1 }
          - { labels: '{alertname="SlacklineUnderPressure"}', value: 1 }
          - { labels: '{alertname="SlacklineInternalErrors"}', value: 1 }
          - { labels: '{alertname="SlacklineSolversStuck"}', value: 1 }
          - { labels: '{alertname="SlacklineMemoryNearlyFull"}', value: 1 }
          - { labels: '{alertname="SlacklineFalseBound"}', value: 1 }
          - { labels: '{alertname="SlacklineCertificateExpiring"}', value: 2 }
          - { labels: '{alertname="SlacklineCertificateExpired"}', value: 1 }
          - { labels: '{alertname="SlacklineCertificateReloadFailing"}', value: 1 }
