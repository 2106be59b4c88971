# An example. The rules need a job whose name starts with "streamdetect", and a ward label that a cluster's nodes share.
global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files:
  - rules.yml

# alerting:
#   alertmanagers:
#     - static_configs:
#         - targets: ["127.0.0.1:9093"]

scrape_configs:
  - job_name: streamdetect
    # Beyond loopback, with a token from `streamdetect token create prometheus --role viewer`:
    # scheme: https
    # tls_config:
    #   ca_file: /etc/prometheus/hospital-ca.pem
    # authorization:
    #   credentials_file: /etc/prometheus/streamdetect.token
    static_configs:
      - targets: ["127.0.0.1:8710"]
        labels:
          ward: icu
      # - targets: ["node-1:8710", "node-2:8710", "node-3:8710"]
      #   labels:
      #     ward: neurology
