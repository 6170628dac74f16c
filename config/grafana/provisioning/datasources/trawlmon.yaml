# Grafana fills in each $NAME from its environment. The dashboards find this by its uid.
apiVersion: 1

datasources:
  - name: trawlmon
    uid: trawlmon
    type: influxdb
    access: proxy
    url: $TRAWLMON_INFLUXDB_URL
    user: grafana
    jsonData:
      version: InfluxQL
      dbName: trawlmon
      httpMode: GET
      # The time between snapshots in this database. Finer intervals would be drawn as gaps.
      timeInterval: $TRAWLMON_INTERVAL
    secureJsonData:
      password: $TRAWLMON_INFLUXDB_PASSWORD
