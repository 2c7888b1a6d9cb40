# Mutual TLS, from a Secret `slackline-tls` with tls.crt, tls.key and ca.crt, as cert-manager
# writes it. For TLS without client certificates, remove SLACKLINE_TLS_CLIENT_CA.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - ../../base
patches:
  - path: deployment.yaml
