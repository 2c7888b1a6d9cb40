apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: slackline
spec:
  maxUnavailable: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: slackline
