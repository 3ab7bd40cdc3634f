# The bridge and a Mosquitto for the LAN. docs/installing.md has the steps.
#   docker compose up -d                                  needs MQTT_PASSWORD in ./.env; its log has the page's code
#   docker compose --profile homeassistant up -d          also: --profile node-red
#   docker compose --profile demo up demo                 four simulated displays

x-bridge: &bridge
  build: .
  restart: unless-stopped
  depends_on: [mosquitto]
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

x-login: &login
  DELL2MQTT_MQTT_SERVER: mqtt://mosquitto
  DELL2MQTT_MQTT_USERNAME: &username ${MQTT_USERNAME:-dell2mqtt}
  DELL2MQTT_MQTT_PASSWORD: &password ${MQTT_PASSWORD:?put MQTT_PASSWORD=... in a file named .env}

services:
  dell2mqtt:
    <<: *bridge
    user: ${BRIDGE_UID:-dell2mqtt}
    environment: *login
    # For the console. With a dell2mqtt.yaml, it is on only if that or the first run has turned it on.
    ports: ["${WEB_PORT:-8232}:8232"]
    # A "devices" entry would die with the adapter. The host's /dev shows it again when it is replugged, and the
    # rules let in only serial ports: ttyUSB, ttyACM, ttyAMA, and ttyS0 to ttyS7. The virtual consoles have 4:0 to 4:63.
    device_cgroup_rules: ["c 188:* rw", "c 166:* rw", "c 204:* rw",
                          "c 4:64 rw", "c 4:65 rw", "c 4:66 rw", "c 4:67 rw",
                          "c 4:68 rw", "c 4:69 rw", "c 4:70 rw", "c 4:71 rw"]
    group_add: ["${DIALOUT_GID:-20}"]
    volumes:
      - {type: bind, source: /dev, target: /dev, read_only: true}
      # The folder, since a mount of the file alone would keep the old one when an editor replaces it.
      - {type: bind, source: ., target: /etc/dell2mqtt, read_only: true}
      - dell2mqtt:/var/lib/dell2mqtt

  mosquitto:
    image: eclipse-mosquitto:2
    restart: unless-stopped
    entrypoint: [/start-mosquitto]
    environment:
      MQTT_USERNAME: *username
      MQTT_PASSWORD: *password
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
      DELL2MQTT_WEB_LISTEN: 0.0.0.0:8233
      DELL2MQTT_WEB_PASSWORD: *password
    ports: ["8233:8233"]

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
    # node-red/flow.json reads these.
    environment:
      MQTT_HOST: mosquitto
      MQTT_USERNAME: *username
      MQTT_PASSWORD: *password
    # Its editor has no password until you give it one, so only this machine may reach it.
    ports: ["127.0.0.1:1880:1880"]
    volumes: ["node-red:/data"]

volumes:
  dell2mqtt:
  mosquitto:
  homeassistant:
  node-red:
