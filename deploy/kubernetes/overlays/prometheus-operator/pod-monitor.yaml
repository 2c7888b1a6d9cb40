apiVersion: monitoring.coreos.com/v1
kind: PodMonitor
metadata:
  name: slackline
spec:
  # Gives job="slackline", which the alerts expect.
  jobLabel: app.kubernetes.io/name
  selector:
    matchLabels:
      app.kubernetes.io/name: slackline
  podMetricsEndpoints:
    - port: metrics
      interval: 15s
