blueprint:
  name: Send and wait
  description: >-
    Makes a script that sends its caller's settings to a Dell display, and returns when the display has confirmed
    them. If that fails, the caller stops too, with dell2mqtt's message.
  domain: script
  homeassistant:
    min_version: 2024.11.0
  input:
    display:
      name: Display
      selector:
        device:
          filter: {integration: mqtt, manufacturer: Dell}
    timeout:
      name: Give up after
      description: Leave time for a projector to cool down and warm up again.
      default: {minutes: 5}
      selector:
        duration:

icon: mdi:send-clock
mode: parallel
max: 100
fields:
  settings:
    name: Settings
    description: The keys and values to send, such as power or scene.
    required: true
    example: "scene: Film"
    selector:
      object:
variables:
  display: !input display
sequence:
  - if: "{{ settings is not defined or settings is not mapping or not settings }}"
    then:
      - action: '{{ "Nothing was sent: give keys and values under settings, such as settings: {scene: Film}" }}'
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
          message: "{{ dict(settings, transaction=transaction) | to_json }}"
