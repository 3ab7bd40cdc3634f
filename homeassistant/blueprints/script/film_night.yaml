blueprint:
  name: Film night
  description: >-
    Switches a Dell display on, waits out its warm-up, and then chooses an input and a picture.
    Your own actions run once the display has confirmed all of that. If it fails, the script stops with
    dell2mqtt's message.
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
    timeout:
      name: Give up after
      description: Leave time for a projector to cool down and warm up again.
      default: {minutes: 5}
      selector:
        duration:
    base_topic:
      name: Base topic
      description: No longer needed, since the script finds the display's topics by itself.
      default: dell2mqtt
      selector:
        text:

icon: mdi:movie-open
variables:
  display: !input display
  source: !input source
  settings: !input settings
sequence:
  # These are the steps of "Send and wait", since one blueprint can't include another.
  - variables:
      sender: "{{ device_entities(display) | select('match', 'notify[.]') | first | default('') }}"
      results: "{{ device_entities(display) | select('match', 'event[.]') | first | default('') }}"
      result_topic: "{{ sender and state_attr(sender, 'result_topic') }}"
      transaction: "hass-{{ now().timestamp() }}-{{ range(100000) | random }}"
      failed: "{{ device_attr(display, 'name_by_user') or device_attr(display, 'name') }} failed:"
  # "stop" takes only a fixed text, and the script that called this one would go on. An action with a wrong name
  # stops both, and Home Assistant's error quotes that name.
  - if: "{{ not result_topic or not results or is_state(results, 'unavailable') }}"
    then:
      - action: "{{ failed }} dell2mqtt isn't connected, or the device's Set or Result entity is disabled"
  # The wait begins first, since a result may come before the sending has returned. It listens to the topic, to which
  # the Result entity has subscribed already: a template on that entity can miss one of two results that come together.
  - parallel:
      - sequence:
          - wait_for_trigger:
              - trigger: mqtt
                topic: "{{ result_topic }}"
                value_template: "{{ value_json.get('transaction') }}"
                payload: "{{ transaction }}"
            timeout: !input timeout
          - if: "{{ not wait.trigger }}"
            then:
              - action: "{{ failed }} no result came in time. If the broker was away, the command may still have run"
          - if: "{{ wait.trigger.payload_json.status != 'ok' or 'replaced' in wait.trigger.payload_json }}"
            then:
              - action: "{{ failed }} {{ wait.trigger.payload_json.get('error', 'a newer command took its place') }}"
      - action: notify.send_message
        target:
          entity_id: "{{ sender }}"
        data:
          message: "{{ dict(settings or {}, power='ON', source=source | string, transaction=transaction) | to_json }}"
  - sequence: !input afterwards
