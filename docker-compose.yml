# The bridge and a Mosquitto for the LAN. docs/installing.md has the steps.
#   docker compose up -d                                  needs ./dell2mqtt.yaml, and MQTT_PASSWORD in ./.env
#   docker compose --profile homeassistant up -d          also: --profile node-red
#   docker compose --profile demo up demo                 four simulated displays, with no dell2mqtt.yaml

x-bridge: &bridge
  build: .
  restart: unless-stopped
  depends_on: [mosquitto]
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

x-login: &login
  DELL2MQTT_MQTT_SERVER: mqtt://mosquitto
  DELL2MQTT_MQTT_USERNAME: ${MQTT_USERNAME:-dell2mqtt}
  DELL2MQTT_MQTT_PASSWORD: ${MQTT_PASSWORD:?put MQTT_PASSWORD=... in a file named .env}

services:
  dell2mqtt:
    <<: *bridge
    environment: *login
    # A "devices" entry would die with the adapter. The host's /dev shows it again when it is replugged, and
    # the rules let in only serial ports: ttyUSB, ttyACM, ttyS and ttyAMA.
    device_cgroup_rules: ["c 188:* rw", "c 166:* rw", "c 4:* rw", "c 204:* rw"]
    group_add: ["${DIALOUT_GID:-20}"]
    volumes:
      - {type: bind, source: /dev, target: /dev, read_only: true}
      - {type: bind, source: ./dell2mqtt.yaml, target: /etc/dell2mqtt/dell2mqtt.yaml, read_only: true}

  mosquitto:
    image: eclipse-mosquitto:2
    restart: unless-stopped
    entrypoint: [/start-mosquitto]
    environment:
      MQTT_USERNAME: ${MQTT_USERNAME:-dell2mqtt}
      MQTT_PASSWORD: ${MQTT_PASSWORD:?put MQTT_PASSWORD=... in a file named .env}
    ports: ["1883:1883"]
    volumes:
      - ./packaging/docker/start-mosquitto:/start-mosquitto:ro
      - mosquitto:/mosquitto/data

  demo:
    <<: *bridge
    profiles: [demo]
    command: [demo, --server, "mqtt://mosquitto"]
    environment:
      <<: *login
      DELL2MQTT_BRIDGE_ID: demo

  homeassistant:
    image: homeassistant/home-assistant:stable
    profiles: [homeassistant]
    restart: unless-stopped
    ports: ["8123:8123"]
    volumes: ["homeassistant:/config"]

  node-red:
    image: nodered/node-red:4.1
    profiles: [node-red]
    restart: unless-stopped
    # Its editor has no password until you give it one, so only this machine may reach it.
    ports: ["127.0.0.1:1880:1880"]
    volumes: ["node-red:/data"]

volumes:
  mosquitto:
  homeassistant:
  node-red:
