# Slackline with Prometheus and Grafana, for trying it out. Every port is on loopback only.
name: slackline
services:
  slackline:
    build: ..
    image: slackline:0.1.0
    ports:
      - 127.0.0.1:50051:50051
      - 127.0.0.1:9464:9464
    cpus: 2
    mem_limit: 3g
    read_only: true
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
  prometheus:
    image: prom/prometheus:v3.5.0
    ports:
      - 127.0.0.1:9090:9090
    volumes:
      - ./prometheus:/etc/prometheus:ro
  grafana:
    image: grafana/grafana:12.1.0
    ports:
      - 127.0.0.1:3000:3000
    environment:
      GF_AUTH_ANONYMOUS_ENABLED: "true"
      GF_AUTH_ANONYMOUS_ORG_ROLE: Viewer
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/dashboards/slackline.json
    volumes:
      - ./grafana/datasource.yaml:/etc/grafana/provisioning/datasources/slackline.yaml:ro
      - ./grafana/provider.yaml:/etc/grafana/provisioning/dashboards/slackline.yaml:ro
      - ./grafana/dashboard.json:/etc/grafana/dashboards/slackline.json:ro
