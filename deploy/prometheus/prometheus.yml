# For compose.yaml.
global:
  scrape_interval: 5s

rule_files: [alerts.yml]

scrape_configs:
  - job_name: relief-planner
    authorization:
      credentials_file: /run/secrets/http-token
    static_configs:
      - targets: ["bridge:8080", "worker-1:8080", "worker-2:8080"]
