# Scraping and alerts, for clusters that run the Prometheus operator.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
labels:
  - pairs:
      app.kubernetes.io/name: slackline
resources:
  - ../../base
  - pod-monitor.yaml
  - rule.yaml
