# Mosquitto, InfluxDB and Grafana for a trawlmon that runs on this computer. See docs/grafana.md.
# It will not start until the passwords are in .env, beside this file.
name: trawlmon

x-service: &service
  restart: unless-stopped
  logging:
    driver: local # rotates, so that logs cannot fill the disk

services:
  mosquitto:
    <<: *service
    image: eclipse-mosquitto:2.0.22
    ports: ["127.0.0.1:1883:1883"]
    environment:
      MQTT_PASSWORD: ${MQTT_PASSWORD:?set it in config/.env}
    configs:
      - source: mosquitto
        target: /mosquitto/config/trawlmon.conf
    command:
      - sh
      - -ec
      - |
        rm -f /mosquitto/data/passwords
        mosquitto_passwd -b -c /mosquitto/data/passwords trawlmon "$$MQTT_PASSWORD"
        chown mosquitto:mosquitto /mosquitto/data/passwords
        exec mosquitto -c /mosquitto/config/trawlmon.conf

  influxdb:
    <<: *service
    image: influxdb:1.8.10
    ports: ["127.0.0.1:8086:8086"]
    environment:
      INFLUXDB_DB: trawlmon
      INFLUXDB_HTTP_AUTH_ENABLED: "true"
      INFLUXDB_ADMIN_USER: admin
      INFLUXDB_ADMIN_PASSWORD: ${INFLUXDB_ADMIN_PASSWORD:?set it in config/.env}
      INFLUXDB_WRITE_USER: trawlmon
      INFLUXDB_WRITE_USER_PASSWORD: ${INFLUXDB_WRITE_PASSWORD:?set it in config/.env}
      INFLUXDB_READ_USER: grafana
      INFLUXDB_READ_USER_PASSWORD: ${INFLUXDB_READ_PASSWORD:?set it in config/.env}
      INFLUXDB_REPORTING_DISABLED: "true"
      INFLUXDB_MONITOR_STORE_ENABLED: "false"
      INFLUXDB_HTTP_LOG_ENABLED: "false"
      INFLUXDB_DATA_QUERY_LOG_ENABLED: "false"
    volumes:
      - influxdb:/var/lib/influxdb

  grafana:
    <<: *service
    image: grafana/grafana:11.6.16
    depends_on: [influxdb]
    ports: ["127.0.0.1:3000:3000"]
    environment:
      GF_SECURITY_ADMIN_PASSWORD: ${GRAFANA_PASSWORD:?set it in config/.env}
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/dashboards/trawlmon-live.json
      GF_ANALYTICS_REPORTING_ENABLED: "false"
      GF_ANALYTICS_CHECK_FOR_UPDATES: "false"
      GF_ANALYTICS_CHECK_FOR_PLUGIN_UPDATES: "false"
      GF_PLUGINS_PREINSTALL_DISABLED: "true"
      TRAWLMON_INFLUXDB_URL: http://influxdb:8086
      TRAWLMON_INFLUXDB_PASSWORD: ${INFLUXDB_READ_PASSWORD:?set it in config/.env}
      TRAWLMON_INTERVAL: ${TRAWLMON_INTERVAL:-1s}
    volumes:
      - grafana:/var/lib/grafana
      - ./grafana/provisioning/datasources:/etc/grafana/provisioning/datasources:ro
      - ./grafana/provisioning/dashboards:/etc/grafana/provisioning/dashboards:ro
      - ./grafana/dashboards:/etc/grafana/dashboards:ro

configs:
  mosquitto:
    content: |
      listener 1883
      allow_anonymous false
      password_file /mosquitto/data/passwords

volumes:
  influxdb:
  grafana:
