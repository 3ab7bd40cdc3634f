# Alert rules for dell2mqtt. Name this file under rule_files in prometheus.yml, and call the scrape job "dell2mqtt".
groups:
  - name: dell2mqtt
    rules:
      - alert: DisplayDown
        expr: dell2mqtt_display_up == 0
        for: 1m
        labels: {severity: warning}
        annotations:
          summary: "The display {{ $labels.display }} doesn't answer."
          description: "The command dell2mqtt status gives the cause."

      # A projector that overheats soon switches itself off, and then reports nothing. So the alert stays for a while.
      - alert: DisplayAlert
        expr: max_over_time(dell2mqtt_display_alert[15m]) == 1
        labels: {severity: critical}
        annotations:
          summary: "The display {{ $labels.display }} has reported {{ $labels.alert }}."

      # Change 2000 to the hours at which you replace a lamp. The models that are left out have a laser.
      - alert: LampWorn
        expr: >
          dell2mqtt_display_usage_seconds_total{setting="lamp_hours"} / 3600 > 2000
          unless on (instance, display) dell2mqtt_display_info{model=~"p519hl|s518wl|s718ql"}
        labels: {severity: info}
        annotations:
          summary: "The lamp of {{ $labels.display }} has run for {{ $value }} hours."

      # A bridge that is down reports none of its displays, so the rules above are silent.
      - alert: BridgeDown
        expr: up{job="dell2mqtt"} == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "The bridge at {{ $labels.instance }} can't be scraped."

      - alert: BridgeLostBroker
        expr: dell2mqtt_broker_connected == 0
        for: 1m
        labels: {severity: warning}
        annotations:
          summary: "The bridge at {{ $labels.instance }} isn't connected to its broker."
