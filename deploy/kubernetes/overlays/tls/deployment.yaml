apiVersion: apps/v1
kind: Deployment
metadata:
  name: slackline
spec:
  template:
    spec:
      containers:
        - name: slackline
          env:
            - name: SLACKLINE_TLS_CERT
              value: /etc/slackline/tls/tls.crt
            - name: SLACKLINE_TLS_KEY
              value: /etc/slackline/tls/tls.key
            - name: SLACKLINE_TLS_CLIENT_CA
              value: /etc/slackline/tls/ca.crt
          volumeMounts:
            - name: tls
              mountPath: /etc/slackline/tls
              readOnly: true
      volumes:
        - name: tls
          secret:
            secretName: slackline-tls
            defaultMode: 288 # 0440
