# Scrapes a planner on this machine: prometheus --config.file=deploy/prometheus.yml
global:
  scrape_interval: 5s

scrape_configs:
  - job_name: relief-planner
    static_configs:
      - targets: ["127.0.0.1:8080"]
