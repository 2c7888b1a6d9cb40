apiVersion: apps/v1
kind: Deployment
metadata:
  name: slackline
spec:
  # The autoscaler owns the number of replicas.
  selector:
    matchLabels:
      app.kubernetes.io/name: slackline
  # gRPC's clients look a name up at most every 30 s, and the cluster's DNS may cache it as long.
  # With --shutdown-delay, this has a new pod listed for 70 s before the one it replaces closes.
  minReadySeconds: 35
  strategy:
    rollingUpdate:
      maxSurge: 1
      maxUnavailable: 0
  template:
    metadata:
      labels:
        app.kubernetes.io/name: slackline
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/port: "9464"
    spec:
      automountServiceAccountToken: false
      # Service links would add SLACKLINE_* variables of their own.
      enableServiceLinks: false
      # More than --shutdown-delay and --shutdown-grace together.
      terminationGracePeriodSeconds: 50
      securityContext:
        runAsNonRoot: true
        runAsUser: 65532
        runAsGroup: 65532
        fsGroup: 65532
        seccompProfile:
          type: RuntimeDefault
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels:
              app.kubernetes.io/name: slackline
      containers:
        - name: slackline
          image: slackline:0.1.0
          args:
            - serve
            - --listen=0.0.0.0:50051
            - --metrics-listen=0.0.0.0:9464
            - --log-format=json
            - --max-memory=1536MiB
            - --max-connection-age=2m
            # Longer than the 30 s for which gRPC's clients keep a name's addresses.
            - --shutdown-delay=35s
            - --shutdown-grace=10s
          ports:
            - name: grpc
              containerPort: 50051
            - name: metrics
              containerPort: 9464
          # The CPU limit sets the number of workers. The memory limit leaves room beyond
          # --max-memory for HiGHS and for connections.
          resources:
            requests:
              cpu: "2"
              memory: 3Gi
            limits:
              cpu: "2"
              memory: 3Gi
          startupProbe:
            httpGet:
              path: /livez
              port: metrics
            periodSeconds: 1
            failureThreshold: 30
          livenessProbe:
            httpGet:
              path: /livez
              port: metrics
            periodSeconds: 10
            timeoutSeconds: 3
          readinessProbe:
            httpGet:
              path: /readyz
              port: metrics
            periodSeconds: 2
            timeoutSeconds: 2
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
