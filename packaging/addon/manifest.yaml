# scripts/addon names this config.yaml, and adds the version.
name: dell2mqtt
slug: dell2mqtt
description: Dell projectors and monitors with an RS-232 port
arch: [aarch64, amd64]
startup: application
boot: auto
uart: true
# Supervisors from before July 2026 don't know this folder as app_config.
map: [ssl, addon_config]
ingress: true
ingress_port: 8099
# The page is served by the thread that runs all else, and needs no broker.
watchdog: http://[HOST]:[PORT:8099]/
panel_icon: mdi:projector
services: ["mqtt:want"]
options:
  displays: []
  mqtt: {}
  homeassistant: {}
  web: {}
# "str" refuses a YAML number, such as the model 4220, and "match" makes text of it. A "bool" that isn't set is drawn
# off, whatever is in effect, and a default would win over the console. A list can be empty, and takes a stored bool.
schema:
  displays:
    - id: match(^[a-z0-9_-]+$)
      model: match(.*)
      port: match(.*)
      encryption_key: password?
      name: match(.*)?
      area: match(.*)?
      baud: int?
      groups: match(.*)?
      allow: match(.*)?
      sources: match(.*)?
      hidden_sources: match(.*)?
      scenes: match(.*)?
      serial_number: match(.*)?
      silent_standby: list(True|False)?
      timeout: float?
      gap: float?
      poll_fast: float?
      poll_slow: float?
  mqtt:
    server: match(.*)?
    username: match(.*)?
    password: password?
    base_topic: match(.*)?
    client_id: match(.*)?
    heartbeat: list(True|False)?
    links: match(.*)?
    ca_file: match(.*)?
    cert_file: match(.*)?
    key_file: match(.*)?
    verify: list(True|False)?
  homeassistant:
    enabled: list(True|False)?
    discovery_prefix: match(.*)?
    status_topic: match(.*)?
  web:
    url: match(.*)?
  bridge_id: match(.*)?
  log_level: list(trace|debug|info|warning|error)?
