blueprint:
  name: Use the iPhone's remote for a projector's menu
  description: >-
    The arrows and Select of the Apple TV Remote in the Control Centre press the projector's own keys. Back and the
    information button open and close its menu. Expose the display's media player to HomeKit first, as an accessory.
  domain: automation
  homeassistant:
    min_version: 2024.11.0
  input:
    player:
      name: Media player
      description: The one from dell2mqtt's package.yaml.
      selector:
        entity:
          filter: {domain: media_player}
    display:
      name: Projector
      selector:
        device:
          filter: {integration: mqtt, manufacturer: Dell}

mode: queued
max: 50
variables:
  display: !input display
  buttons:
    arrow_up: up
    arrow_down: down
    arrow_left: left
    arrow_right: right
    select: enter
    back: menu
    exit: menu
    information: menu
triggers:
  - trigger: event
    event_type: homekit_tv_remote_key_pressed
    event_data:
      entity_id: !input player
conditions:
  - "{{ trigger.event.data.key_name in buttons }}"
actions:
  - action: notify.send_message
    target:
      entity_id: "{{ device_entities(display) | select('match', 'notify[.]') | first }}"
    data:
      message: "{{ {buttons[trigger.event.data.key_name]: 'PRESS'} | to_json }}"
