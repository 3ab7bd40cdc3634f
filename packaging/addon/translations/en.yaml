configuration:
  displays:
    name: Displays
    description: One entry for each projector or monitor. Open Web UI can find one on a serial port.
    fields:
      id:
        name: Id
        description: Names it in topics and entity ids, such as cinema. Use a-z, 0-9, _ and -.
      model:
        name: Model
        description: Such as 7700fullhd or p4317q, or the name of a model file of your own.
      port:
        name: Port
        description: A serial port under /dev/serial/by-id, or tcp://host:port, rfc2217://host:port or esphome://host/?port_name=NAME.
      encryption_key:
        name: Encryption key
        description: That of the ESPHome device, if the port is on one.
      name:
        name: Name
        description: The device's name in Home Assistant. By default it is made from the id.
      area:
        name: Area
        description: The area that Home Assistant suggests for it.
      baud:
        name: Baud rate
        description: The line's speed, if it isn't the model's.
      groups:
        name: Groups
        description: The groups whose commands it takes, with commas between them.
      allow:
        name: Guarded commands
        description: Any of factory_reset, change_password and raw, with commas between them.
      sources:
        name: Names for inputs
        description: Such as HDMI-A=Apple TV, HDMI-B=Console.
      hidden_sources:
        name: Hidden inputs
        description: The inputs to leave out of lists, with commas between them.
      scenes:
        name: Saved scenes
        description: "Such as Film: power=ON, source=HDMI-A; Game: source=HDMI-B."
      serial_number:
        name: Serial number
        description: A monitor's. No other unit on this port is then driven.
      silent_standby:
        name: Silent in standby
        description: True if the display answers nothing in standby, and so goes offline there. By default its model decides.
      timeout:
        name: Reply time-out
        description: How many seconds to wait for a reply. The default is 1.
      gap:
        name: Pause after a reply
        description: Seconds to wait after each reply before the next request, from 0 to 5. By default the bridge learns it. With 0 it never pauses.
      poll_fast:
        name: Fast poll
        description: Seconds between reads of power, source and volume. The default is 2.
      poll_slow:
        name: Slow poll
        description: Seconds between reads of all other settings. The default is 30.
  mqtt:
    name: Broker
    description: Leave this empty to use the Mosquitto add-on.
    fields:
      server:
        name: Server
        description: Another broker, such as mqtt://broker.local or mqtts://broker.local.
      username:
        name: User name
        description: The login on that broker.
      password:
        name: Password
        description: The password of that login.
      base_topic:
        name: Base topic
        description: What all topics start with. The default is dell2mqtt.
      client_id:
        name: Client id
        description: Only for a broker that dictates it.
      heartbeat:
        name: Heartbeat
        description: A tiny packet each second, so that no command waits. The default is True; choose False on a metered link.
      links:
        name: Links between brokers
        description: The names of the Mosquitto links that carry commands, with commas between them. Old commands that they bring back don't run.
      ca_file:
        name: CA certificate
        description: A file in the ssl share, for a broker whose certificate a private CA has signed.
      cert_file:
        name: Client certificate
        description: A file in the ssl share, if the broker wants one.
      key_file:
        name: Client key
        description: That certificate's unencrypted key, in the ssl share.
      verify:
        name: Check the certificate
        description: The default is True. With False, neither the broker's certificate nor its name is checked.
  homeassistant:
    name: Discovery
    description: Leave this empty unless you have changed the MQTT integration's options.
    fields:
      enabled:
        name: Announce the displays
        description: The default is True. With False, the displays are on MQTT but have no entities.
      discovery_prefix:
        name: Discovery prefix
        description: The default is homeassistant.
      status_topic:
        name: Birth message topic
        description: Where Home Assistant says that it is online. The default is homeassistant/status.
  web:
    name: Console
    description: Open Web UI works with nothing set here.
    fields:
      url:
        name: Address
        description: Where each device links to. By default that is its page in this add-on.
  bridge_id:
    name: Bridge id
    description: Names this bridge's own topics. The default is the first display's id.
  log_level:
    name: Log level
    description: The default is info. At trace, each frame is logged.
