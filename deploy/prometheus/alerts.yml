groups:
  - name: slackline
    rules:
      - alert: SlacklineDown
        expr: absent(slackline_ready == 1)
        for: 2m
        labels:
          severity: critical
        annotations:
          summary: No Slackline replica is ready.
      - alert: SlacklineReplicaDown
        expr: up{job="slackline"} == 0
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.instance }} cannot be scraped."
      - alert: SlacklineRefusing
        expr: >-
          sum(rate(slackline_requests_total{code="RESOURCE_EXHAUSTED"}[5m]))
          / sum(rate(slackline_requests_total[5m])) > 0.01
        for: 5m
        labels:
          severity: critical
        annotations:
          summary: "{{ $value | humanizePercentage }} of requests are refused. Add replicas."
      - alert: SlacklineLateAnswers
        expr: >-
          sum(rate(slackline_late_answers_total[5m]))
          / sum(rate(slackline_answers_total[5m])) > 0.01
        for: 10m
        labels:
          severity: warning
        annotations:
          summary: "{{ $value | humanizePercentage }} of answers miss their budget. Look for CPU throttling."
      - alert: SlacklineUnderPressure
        expr: >-
          sum(rate(slackline_shortened_total[5m]))
          / sum(rate(slackline_answers_total[5m])) > 0.1
        for: 15m
        labels:
          severity: warning
        annotations:
          summary: "{{ $value | humanizePercentage }} of searches are cut short, so plans cost more energy."
      - alert: SlacklineInternalErrors
        expr: sum by (instance) (increase(slackline_requests_total{code="INTERNAL"}[10m])) > 0
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.instance }} failed a request through its own fault. See its log."
      - alert: SlacklineSolversStuck
        expr: slackline_overrunning_workers / slackline_workers >= 1
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: "Overrunning solvers hold every spare thread of the {{ $labels.lane }} lane on {{ $labels.instance }}."
      - alert: SlacklineMemoryNearlyFull
        expr: slackline_memory_reserved_bytes / slackline_memory_limit_bytes > 0.8
        for: 10m
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.instance }} holds {{ $value | humanizePercentage }} of --max-memory."
      - alert: SlacklineFalseBound
        expr: increase(slackline_false_bounds_total[1h]) > 0
        labels:
          severity: warning
        annotations:
          summary: "The solver on {{ $labels.instance }} dropped a false bound. Its answers hold, but please report it."
      - alert: SlacklineCertificateExpiring
        # In days.
        expr: (slackline_tls_expiry_timestamp_seconds - time()) / 86400 < 7
        for: 15m
        labels:
          severity: warning
        annotations:
          summary: "The certificate of {{ $labels.instance }} has {{ $value | printf \"%.1f\" }} days left."
      - alert: SlacklineCertificateExpired
        expr: time() - slackline_tls_expiry_timestamp_seconds > 0
        labels:
          severity: critical
        annotations:
          summary: "The certificate of {{ $labels.instance }} has expired, so clients refuse it."
      - alert: SlacklineCertificateReloadFailing
        expr: slackline_tls_reload_failing == 1
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.instance }} cannot use its new TLS files. See its log."
