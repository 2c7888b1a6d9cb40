apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: slackline
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/name: slackline
  # The server opens no connections, so no egress is allowed.
  policyTypes: [Ingress, Egress]
  ingress:
    - from:
        - podSelector: {}
        - namespaceSelector:
            matchLabels:
              slackline-client: "true"
      ports:
        - port: 50051
    - from:
        - podSelector: {}
        - namespaceSelector:
            matchLabels:
              kubernetes.io/metadata.name: monitoring
      ports:
        - port: 9464
