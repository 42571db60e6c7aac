apiVersion: 1
providers:
  - name: gridlake
    type: file
    options:
      path: /etc/grafana/dashboards
