apiVersion: 1
providers:
  - name: slackline
    type: file
    options:
      path: /etc/grafana/dashboards
