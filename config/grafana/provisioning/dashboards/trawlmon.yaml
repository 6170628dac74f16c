apiVersion: 1

providers:
  - name: trawlmon
    folder: trawlmon
    type: file
    allowUiUpdates: false
    options:
      path: /etc/grafana/dashboards
