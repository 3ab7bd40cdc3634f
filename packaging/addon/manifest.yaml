# scripts/addon names this config.yaml, and adds the version.
name: dell2mqtt
slug: dell2mqtt
description: Dell projectors and monitors with an RS-232 port
arch: [aarch64, amd64]
startup: application
boot: auto
uart: true
map: [ssl, app_config]
ingress: true
ingress_port: 8099
panel_icon: mdi:projector
services: ["mqtt:want"]
options:
  displays: []
  mqtt: {}
  homeassistant: {}
  web: {}
schema:
  displays:
    - id: match(^[a-z0-9_-]+$)
      model: str
      port: str
      name: str?
      area: str?
      baud: int?
      groups: str?
      allow: str?
      sources: str?
      serial_number: str?
      silent_standby: bool?
      timeout: float?
      gap: float?
      poll_fast: float?
      poll_slow: float?
  mqtt:
    server: str?
    username: str?
    password: password?
    base_topic: str?
    client_id: str?
    heartbeat: bool?
    ca_file: str?
    cert_file: str?
    key_file: str?
    verify: bool?
  homeassistant:
    enabled: bool?
    discovery_prefix: str?
    status_topic: str?
  web:
    url: str?
  bridge_id: str?
  log_level: list(trace|debug|info|warning|error)?
