# yaml-language-server: $schema=/usr/share/dell2mqtt/dell2mqtt.schema.json
# dell2mqtt's configuration. Only "displays" is needed; the commented lines show the defaults.
# "dell2mqtt probe PORT" prints a display's entry, and "dell2mqtt check" checks the file.
# "systemctl reload dell2mqtt" takes most changes without a restart.

mqtt:
  server: mqtt://localhost:1883    # also mqtts://, ws://, wss://, or just host[:port]
  # username:
  # password:                      # in quotes if it has a # or starts with a symbol
  # password_file:                 # in place of password
  # base_topic: dell2mqtt
  # client_id:                     # default: <base_topic>:<bridge_id>
  # heartbeat: true                # a tiny packet each second; false for a metered link
  # links:                         # the links between Mosquitto brokers that carry commands
  # ca_file:                       # default: the system's store
  # cert_file:                     # a client certificate, and its key
  # key_file:
  # verify: true                   # the certificate chain and the host name

# homeassistant:
#   enabled: true
#   discovery_prefix: homeassistant
#   status_topic:                  # its birth topic, if you have changed that

# web:                             # the console, which is off without "listen"
#   listen:                        # 127.0.0.1:8232, or with a password 0.0.0.0:8232
#   password:
#   password_file:                 # in place of password
#   password_hash:                 # in place of password, as the console saves it
#   token:                         # for button boxes and Prometheus: it may read states and send commands
#   token_file:                    # in place of token
#   token_hash:                    # in place of token, as the console saves it
#   trusted_proxy:                 # the only IP address that may use it
#   url:                           # such as http://raspberrypi.local:8232, for Home Assistant's links
#   frame_ancestors:               # sites that may frame it, such as [http://homeassistant.local:8123]
#   edit: false                    # true lets it change whatever this file doesn't set

# bridge_id:                       # default: the first display's id
# log_level: info                  # trace, debug, info, warning or error
# models_dir:                      # a folder of your own model files
# state_dir:                       # where the console saves; default for the service: /var/lib/dell2mqtt

displays:
  cinema:                          # the id in topics: a-z, 0-9, _ and -
    model: 7700fullhd              # "dell2mqtt models" lists them
    port: /dev/serial/by-id/usb-FTDI_example   # or tcp://host:port, rfc2217://host:port or esphome://host
    # encryption_key:              # an ESPHome device's
    # encryption_key_file:         # in place of encryption_key
    # name: Cinema                 # in Home Assistant; default: made from the id
    # area:
    # baud: 19200                  # default: the model's
    # groups: []                   # a command to a group goes to all of its members
    # allow: []                    # guarded things to enable: factory_reset, change_password, raw
    # sources: {}                  # your names for inputs, such as {HDMI-A: Apple TV}
    # hidden_sources: []           # inputs to leave out of lists and of "next", such as [VGA-A, VGA-B]
    # scenes: {}                   # values under a name, such as {Film: {power: ON, source: HDMI-A}}
    # serial_number:               # a monitor's, as "probe" prints it: no other unit is driven
    # silent_standby: false        # true if it answers nothing in standby
    # timeout: 1                   # seconds to wait for a reply
    # gap:                         # seconds to pause after each reply; default: learned; 0 for none
    # poll: {fast: 2, slow: 30}    # seconds; "500ms" and "1min" work too
