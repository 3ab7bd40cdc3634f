blueprint:
  name: Film night
  description: >-
    Switches a Dell display on, waits out its warm-up, and then chooses an input and a picture.
    It sends dell2mqtt one scene, so the steps run in the right order.
  domain: script
  homeassistant:
    min_version: 2024.11.0
  input:
    display:
      name: Display
      selector:
        device:
          filter: {integration: mqtt, manufacturer: Dell}
    source:
      name: Input
      description: As in the display's Source list, such as HDMI-A.
      selector:
        text:
    settings:
      name: Other settings
      description: 'Keys and values, such as "video_mode: Movie" and "brightness: 60".'
      default: {}
      selector:
        object:
    afterwards:
      name: In the room
      description: What else to do, such as dimming the lights.
      default: []
      selector:
        action:
    base_topic:
      name: Base topic
      description: Only if you changed it in dell2mqtt's configuration.
      default: dell2mqtt
      selector:
        text:

icon: mdi:movie-open
variables:
  display: !input display
  source: !input source
  settings: !input settings
  base_topic: !input base_topic
sequence:
  - action: mqtt.publish
    data:
      topic: >-
        {{ base_topic }}/{{ (device_attr(display, 'identifiers') | first | last)['dell2mqtt_' | length:] }}/set
      payload: "{{ dict(settings or {}, power='ON', source=source | string) | to_json }}"
      qos: 1
  - sequence: !input afterwards
