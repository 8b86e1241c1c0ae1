apiVersion: 1
providers:
  - name: relief-planner
    type: file
    options: {path: /etc/grafana/dashboards}
