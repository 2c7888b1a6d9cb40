# One address. Each connection stays on one pod until --max-connection-age moves it.
apiVersion: v1
kind: Service
metadata:
  name: slackline
spec:
  selector:
    app.kubernetes.io/name: slackline
  ports:
    - name: grpc
      port: 50051
      targetPort: grpc
---
# One address for each ready pod, for clients that balance calls themselves.
apiVersion: v1
kind: Service
metadata:
  name: slackline-headless
spec:
  clusterIP: None
  selector:
    app.kubernetes.io/name: slackline
  ports:
    - name: grpc
      port: 50051
      targetPort: grpc
