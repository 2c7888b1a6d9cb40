apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: slackline
spec:
  scaleTargetRef:
    apiVersion: apps/v1
    kind: Deployment
    name: slackline
  minReplicas: 2
  maxReplicas: 10
  metrics:
    # Well below saturation: once requests wait, searches are cut short and plans get worse.
    - type: Resource
      resource:
        name: cpu
        target:
          type: Utilization
          averageUtilization: 60
