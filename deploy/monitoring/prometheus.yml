# Scrape each node directly, not through the proxy. The alerts and the dashboard expect this job's name.
rule_files: [alerts.yml]

scrape_configs:
  - job_name: pipewright
    metrics_path: /q/metrics
    scrape_interval: 15s
    # A file that holds PIPEWRIGHT_VIEWER_TOKEN.
    authorization: {credentials_file: pipewright-viewer-token}
    static_configs:
      - targets: ["127.0.0.1:8080"]
    # In Kubernetes, instead; in Compose's network, the names are orchestrator and worker:
    # dns_sd_configs:
    #   - {names: [pipewright-nodes.pipewright.svc.cluster.local], type: A, port: 8080}
