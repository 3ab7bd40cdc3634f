# For promtool: the cases of the alert rules that would take too long with a running Prometheus.
rule_files: [../../prometheus/alerts.yaml]
tests:
  - interval: 1m
    input_series:
      - {series: 'dell2mqtt_display_up{display="blip"}', values: 1 1 1 1 0 1 1}
      - {series: 'dell2mqtt_display_alert{display="hot",alert="temperature_alert"}', values: 0 1 stale}
      - {series: 'dell2mqtt_display_usage_seconds_total{display="laser",setting="lamp_hours"}', values: 9000000+0x9}
      - {series: 'dell2mqtt_display_info{display="laser",model="s718ql"}', values: 1+0x9}
      - {series: 'up{job="dell2mqtt",instance="a"}', values: 0+0x9}
      - {series: 'dell2mqtt_broker_connected{instance="b"}', values: 0+0x9}
    promql_expr_test:
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 4m
        exp_samples:
          - {labels: '{alertname="DisplayAlert"}', value: 1}
          - {labels: '{alertname="BridgeDown"}', value: 1}
          - {labels: '{alertname="BridgeLostBroker"}', value: 1}
      - expr: ALERTS{alertname="DisplayAlert"}
        eval_time: 20m
        exp_samples: []
