# Written by "dell2mqtt homeassistant": a media player for each display.
# Put it beside configuration.yaml, add these lines there, and restart Home Assistant:
#   homeassistant:
#     packages:
#       dell2mqtt: !include package.yaml
#
# To control a player by voice, open its settings under Settings > Devices & services > Entities:
# - Choose its Area. Without one, "mute" from a voice device in that room finds no player.
# - Under Voice assistants, expose it, and add an alias that is easy to say, such as "projector".
# - For a monitor's brightness, enable its Backlight entity, and expose that to the assistant.
# Alexa takes only certain names for inputs, such as HDMI 1, Blu-ray, Game and TV. Give yours
# such names under "sources" in dell2mqtt's configuration. The manual lists them all.
media_player:
  - platform: universal
    name: Cinema projector
    unique_id: dell2mqtt_demo_cinema_media_player
    device_class: tv
    state_template: "{{ states('switch.demo_cinema_power') }}"
    attributes:
      source: "sensor.demo_cinema_active_source|source"
      source_list: "select.demo_cinema_source|options"
      volume_level: "number.demo_cinema_volume|level"
      is_volume_muted: switch.demo_cinema_mute
    commands:
      turn_on:
        action: switch.turn_on
        target:
          entity_id: switch.demo_cinema_power
      turn_off:
        action: switch.turn_off
        target:
          entity_id: switch.demo_cinema_power
      select_source:
        action: select.select_option
        target:
          entity_id: select.demo_cinema_source
        data:
          option: "{{ source }}"
      volume_set:
        action: number.set_value
        target:
          entity_id: number.demo_cinema_volume
        data:
          value: "{{ (0 + volume_level * 20) | round(0) | int }}"
      volume_up:
        action: notify.send_message
        target:
          entity_id: notify.demo_cinema_set
        data:
          message: "{\"volume\":\"up\"}"
      volume_down:
        action: notify.send_message
        target:
          entity_id: notify.demo_cinema_set
        data:
          message: "{\"volume\":\"down\"}"
      volume_mute:
        action: "switch.turn_{{ 'on' if is_volume_muted else 'off' }}"
        target:
          entity_id: switch.demo_cinema_mute
  - platform: universal
    name: Classroom projector
    unique_id: dell2mqtt_demo_classroom_media_player
    device_class: tv
    state_template: "{{ states('switch.demo_classroom_power') }}"
    attributes:
      source: "sensor.demo_classroom_active_source|source"
      source_list: "select.demo_classroom_source|options"
      volume_level: "number.demo_classroom_volume|level"
      is_volume_muted: switch.demo_classroom_mute
    commands:
      turn_on:
        action: switch.turn_on
        target:
          entity_id: switch.demo_classroom_power
      turn_off:
        action: switch.turn_off
        target:
          entity_id: switch.demo_classroom_power
      select_source:
        action: select.select_option
        target:
          entity_id: select.demo_classroom_source
        data:
          option: "{{ source }}"
      volume_set:
        action: number.set_value
        target:
          entity_id: number.demo_classroom_volume
        data:
          value: "{{ (0 + volume_level * 20) | round(0) | int }}"
      volume_up:
        action: notify.send_message
        target:
          entity_id: notify.demo_classroom_set
        data:
          message: "{\"volume\":\"up\"}"
      volume_down:
        action: notify.send_message
        target:
          entity_id: notify.demo_classroom_set
        data:
          message: "{\"volume\":\"down\"}"
      volume_mute:
        action: "switch.turn_{{ 'on' if is_volume_muted else 'off' }}"
        target:
          entity_id: switch.demo_classroom_mute
  - platform: universal
    name: Desk monitor
    unique_id: dell2mqtt_demo_desk_media_player
    device_class: tv
    state_template: "{{ states('switch.demo_desk_power') }}"
    attributes:
      source: "sensor.demo_desk_active_source|source"
      source_list: "select.demo_desk_source|options"
    commands:
      turn_on:
        action: switch.turn_on
        target:
          entity_id: switch.demo_desk_power
      turn_off:
        action: switch.turn_off
        target:
          entity_id: switch.demo_desk_power
      select_source:
        action: select.select_option
        target:
          entity_id: select.demo_desk_source
        data:
          option: "{{ source }}"
  - platform: universal
    name: Meeting room monitor
    unique_id: dell2mqtt_demo_meeting_room_media_player
    device_class: tv
    state_template: "{{ states('switch.demo_meeting_room_power') }}"
    attributes:
      source: "sensor.demo_meeting_room_active_source|source"
      source_list: "select.demo_meeting_room_source|options"
      volume_level: "number.demo_meeting_room_volume|level"
      is_volume_muted: switch.demo_meeting_room_mute
    commands:
      turn_on:
        action: switch.turn_on
        target:
          entity_id: switch.demo_meeting_room_power
      turn_off:
        action: switch.turn_off
        target:
          entity_id: switch.demo_meeting_room_power
      select_source:
        action: select.select_option
        target:
          entity_id: select.demo_meeting_room_source
        data:
          option: "{{ source }}"
      volume_set:
        action: number.set_value
        target:
          entity_id: number.demo_meeting_room_volume
        data:
          value: "{{ (0 + volume_level * 100) | round(0) | int }}"
      volume_up:
        action: notify.send_message
        target:
          entity_id: notify.demo_meeting_room_set
        data:
          message: "{\"volume\":\"up\"}"
      volume_down:
        action: notify.send_message
        target:
          entity_id: notify.demo_meeting_room_set
        data:
          message: "{\"volume\":\"down\"}"
      volume_mute:
        action: "switch.turn_{{ 'on' if is_volume_muted else 'off' }}"
        target:
          entity_id: switch.demo_meeting_room_mute
