# Written by "dell2mqtt homeassistant": a view for each display, from built-in cards.
# Add a dashboard in Home Assistant, open its raw configuration editor, and paste this.
title: Displays
views:
  - title: Cinema projector
    path: dell-demo_cinema
    type: sections
    max_columns: 3
    sections:
      - type: grid
        cards:
          - type: heading
            heading: Scenes
          - type: entities
            show_header_toggle: false
            state_color: true
            entities:
              - entity: sensor.demo_cinema_scene
                name: Present scene
              - type: button
                name: Film
                icon: mdi:palette
                action_name: Activate
                tap_action:
                  action: perform-action
                  perform_action: notify.send_message
                  target:
                    entity_id: notify.demo_cinema_set
                  data:
                    message: "{\"scene\":\"Film\"}"
              - type: button
                name: Game
                icon: mdi:palette
                action_name: Activate
                tap_action:
                  action: perform-action
                  perform_action: notify.send_message
                  target:
                    entity_id: notify.demo_cinema_set
                  data:
                    message: "{\"scene\":\"Game\"}"
          - type: heading
            heading: Controls
          - type: entities
            show_header_toggle: false
            state_color: true
            entities:
              - entity: switch.demo_cinema_power
                name: Power
              - entity: sensor.demo_cinema_status
                name: Status
              - entity: select.demo_cinema_source
                name: Source
              - entity: number.demo_cinema_volume
                name: Volume
              - entity: switch.demo_cinema_mute
                name: Mute
              - entity: switch.demo_cinema_blank
                name: Blank screen
              - entity: switch.demo_cinema_freeze
                name: Freeze picture
          - type: heading
            heading: Remote control
          - type: grid
            columns: 3
            square: false
            cards:
              - type: button
                entity: button.demo_cinema_menu
                name: Menu
                icon_height: "32px"
                tap_action:
                  action: perform-action
                  perform_action: button.press
                  target:
                    entity_id: button.demo_cinema_menu
              - type: button
                entity: button.demo_cinema_up
                name: Up
                icon_height: "32px"
                tap_action:
                  action: perform-action
                  perform_action: button.press
                  target:
                    entity_id: button.demo_cinema_up
              - type: button
                entity: button.demo_cinema_resync
                name: Auto adjust
                icon_height: "32px"
                tap_action:
                  action: perform-action
                  perform_action: button.press
                  target:
                    entity_id: button.demo_cinema_resync
              - type: button
                entity: button.demo_cinema_left
                name: Left
                icon_height: "32px"
                tap_action:
                  action: perform-action
                  perform_action: button.press
                  target:
                    entity_id: button.demo_cinema_left
              - type: button
                entity: button.demo_cinema_enter
                name: Enter
                icon_height: "32px"
                tap_action:
                  action: perform-action
                  perform_action: button.press
                  target:
                    entity_id: button.demo_cinema_enter
              - type: button
                entity: button.demo_cinema_right
                name: Right
                icon_height: "32px"
                tap_action:
                  action: perform-action
                  perform_action: button.press
                  target:
                    entity_id: button.demo_cinema_right
              - type: button
                entity: button.demo_cinema_volume_down
                name: Quieter
                icon_height: "32px"
                tap_action:
                  action: perform-action
                  perform_action: button.press
                  target:
                    entity_id: button.demo_cinema_volume_down
              - type: button
                entity: button.demo_cinema_down
                name: Down
                icon_height: "32px"
                tap_action:
                  action: perform-action
                  perform_action: button.press
                  target:
                    entity_id: button.demo_cinema_down
              - type: button
                entity: button.demo_cinema_volume_up
                name: Louder
                icon_height: "32px"
                tap_action:
                  action: perform-action
                  perform_action: button.press
                  target:
                    entity_id: button.demo_cinema_volume_up
      - type: grid
        cards:
          - type: heading
            heading: Picture
          - type: entities
            show_header_toggle: false
            state_color: true
            entities:
              - entity: select.demo_cinema_video_mode
                name: Video mode
              - entity: number.demo_cinema_brightness
                name: Brightness
              - entity: number.demo_cinema_contrast
                name: Contrast
              - entity: number.demo_cinema_sharpness
                name: Sharpness
              - entity: number.demo_cinema_white_intensity
                name: White intensity
              - entity: select.demo_cinema_color_temperature
                name: Color temperature
          - type: heading
            heading: Size and position
          - type: entities
            show_header_toggle: false
            state_color: true
            entities:
              - entity: select.demo_cinema_aspect_ratio
                name: Aspect ratio
          - type: heading
            heading: Sound
          - type: entities
            show_header_toggle: false
            state_color: true
            entities:
              - entity: select.demo_cinema_audio_source
                name: Audio source
      - type: grid
        cards:
          - type: heading
            heading: Picture in picture
          - type: entities
            show_header_toggle: false
            state_color: true
            entities:
              - entity: select.demo_cinema_pip_source
                name: PIP source
              - entity: select.demo_cinema_pip_position
                name: PIP position
              - entity: select.demo_cinema_pip_size
                name: PIP size
              - entity: button.demo_cinema_pip
                name: PIP on
              - entity: button.demo_cinema_pip_swap
                name: PIP swap
          - type: heading
            heading: Health
          - type: entities
            show_header_toggle: false
            state_color: true
            entities:
              - entity: sensor.demo_cinema_connection
                name: Connection
              - entity: sensor.demo_cinema_last_error
                name: Last error
              - entity: sensor.demo_cinema_lamp_hours
                name: Lamp hours
              - entity: sensor.demo_cinema_operating_hours
                name: Operating hours
              - entity: binary_sensor.demo_cinema_temperature_alert
                name: Temperature alert
              - entity: sensor.demo_cinema_firmware
                name: Firmware
  - title: Classroom projector
    path: dell-demo_classroom
    type: sections
    max_columns: 3
    sections:
      - type: grid
        cards:
          - type: heading
            heading: Controls
          - type: entities
            show_header_toggle: false
            state_color: true
            entities:
              - entity: switch.demo_classroom_power
                name: Power
              - entity: sensor.demo_classroom_status
                name: Status
              - entity: select.demo_classroom_source
                name: Source
              - entity: number.demo_classroom_volume
                name: Volume
              - entity: switch.demo_classroom_mute
                name: Mute
              - entity: switch.demo_classroom_blank
                name: Blank screen
          - type: heading
            heading: Remote control
          - type: grid
            columns: 3
            square: false
            cards:
              - type: button
                entity: button.demo_classroom_menu
                name: Menu
                icon_height: "32px"
                tap_action:
                  action: perform-action
                  perform_action: button.press
                  target:
                    entity_id: button.demo_classroom_menu
              - type: button
                entity: button.demo_classroom_up
                name: Up
                icon_height: "32px"
                tap_action:
                  action: perform-action
                  perform_action: button.press
                  target:
                    entity_id: button.demo_classroom_up
              - type: button
                entity: button.demo_classroom_resync
                name: Auto adjust
                icon_height: "32px"
                tap_action:
                  action: perform-action
                  perform_action: button.press
                  target:
                    entity_id: button.demo_classroom_resync
              - type: button
                entity: button.demo_classroom_left
                name: Left
                icon_height: "32px"
                tap_action:
                  action: perform-action
                  perform_action: button.press
                  target:
                    entity_id: button.demo_classroom_left
              - type: button
                entity: button.demo_classroom_enter
                name: Enter
                icon_height: "32px"
                tap_action:
                  action: perform-action
                  perform_action: button.press
                  target:
                    entity_id: button.demo_classroom_enter
              - type: button
                entity: button.demo_classroom_right
                name: Right
                icon_height: "32px"
                tap_action:
                  action: perform-action
                  perform_action: button.press
                  target:
                    entity_id: button.demo_classroom_right
              - type: button
                entity: button.demo_classroom_volume_down
                name: Quieter
                icon_height: "32px"
                tap_action:
                  action: perform-action
                  perform_action: button.press
                  target:
                    entity_id: button.demo_classroom_volume_down
              - type: button
                entity: button.demo_classroom_down
                name: Down
                icon_height: "32px"
                tap_action:
                  action: perform-action
                  perform_action: button.press
                  target:
                    entity_id: button.demo_classroom_down
              - type: button
                entity: button.demo_classroom_volume_up
                name: Louder
                icon_height: "32px"
                tap_action:
                  action: perform-action
                  perform_action: button.press
                  target:
                    entity_id: button.demo_classroom_volume_up
      - type: grid
        cards:
          - type: heading
            heading: Picture
          - type: entities
            show_header_toggle: false
            state_color: true
            entities:
              - entity: select.demo_classroom_video_mode
                name: Video mode
              - entity: number.demo_classroom_brightness
                name: Brightness
              - entity: number.demo_classroom_contrast
                name: Contrast
              - entity: number.demo_classroom_sharpness
                name: Sharpness
              - entity: number.demo_classroom_white_intensity
                name: White intensity
              - entity: select.demo_classroom_color_temperature
                name: Color temperature
          - type: heading
            heading: Size and position
          - type: entities
            show_header_toggle: false
            state_color: true
            entities:
              - entity: select.demo_classroom_aspect_ratio
                name: Aspect ratio
      - type: grid
        cards:
          - type: heading
            heading: Health
          - type: entities
            show_header_toggle: false
            state_color: true
            entities:
              - entity: sensor.demo_classroom_connection
                name: Connection
              - entity: sensor.demo_classroom_last_error
                name: Last error
              - entity: sensor.demo_classroom_lamp_hours
                name: Lamp hours
              - entity: binary_sensor.demo_classroom_temperature_alert
                name: Temperature alert
              - entity: sensor.demo_classroom_firmware
                name: Firmware
  - title: Desk monitor
    path: dell-demo_desk
    type: sections
    max_columns: 3
    sections:
      - type: grid
        cards:
          - type: heading
            heading: Scenes
          - type: entities
            show_header_toggle: false
            state_color: true
            entities:
              - entity: sensor.demo_desk_scene
                name: Present scene
              - type: button
                name: One window
                icon: mdi:palette
                action_name: Activate
                tap_action:
                  action: perform-action
                  perform_action: notify.send_message
                  target:
                    entity_id: notify.demo_desk_set
                  data:
                    message: "{\"scene\":\"One window\"}"
              - type: button
                name: Side by side
                icon: mdi:palette
                action_name: Activate
                tap_action:
                  action: perform-action
                  perform_action: notify.send_message
                  target:
                    entity_id: notify.demo_desk_set
                  data:
                    message: "{\"scene\":\"Side by side\"}"
          - type: heading
            heading: Controls
          - type: entities
            show_header_toggle: false
            state_color: true
            entities:
              - entity: switch.demo_desk_power
                name: Power
              - entity: sensor.demo_desk_status
                name: Status
              - entity: button.demo_desk_standby
                name: Standby
              - entity: select.demo_desk_source
                name: Source
      - type: grid
        cards:
          - type: heading
            heading: Picture
          - type: entities
            show_header_toggle: false
            state_color: true
            entities:
              - entity: select.demo_desk_color_preset
                name: Color preset
              - entity: number.demo_desk_brightness
                name: Brightness
              - entity: number.demo_desk_contrast
                name: Contrast
              - entity: number.demo_desk_sharpness
                name: Sharpness
              - entity: number.demo_desk_gain_red
                name: Red gain
              - entity: number.demo_desk_gain_green
                name: Green gain
              - entity: number.demo_desk_gain_blue
                name: Blue gain
          - type: heading
            heading: Size and position
          - type: entities
            show_header_toggle: false
            state_color: true
            entities:
              - entity: select.demo_desk_aspect_ratio
                name: Aspect ratio
      - type: grid
        cards:
          - type: heading
            heading: Picture in picture
          - type: entities
            show_header_toggle: false
            state_color: true
            entities:
              - entity: select.demo_desk_pip_mode
                name: Layout
              - entity: select.demo_desk_pip_position
                name: PIP position
              - entity: select.demo_desk_window_1_source
                name: Window 1 source
              - entity: select.demo_desk_window_2_source
                name: Window 2 source
              - entity: select.demo_desk_window_3_source
                name: Window 3 source
              - entity: select.demo_desk_window_4_source
                name: Window 4 source
          - type: heading
            heading: Health
          - type: entities
            show_header_toggle: false
            state_color: true
            entities:
              - entity: sensor.demo_desk_connection
                name: Connection
              - entity: sensor.demo_desk_last_error
                name: Last error
              - entity: sensor.demo_desk_backlight_hours
                name: Backlight hours
              - entity: sensor.demo_desk_model_name
                name: Model name
              - entity: sensor.demo_desk_serial_number
                name: Serial number
              - entity: sensor.demo_desk_firmware
                name: Firmware
  - title: Meeting room monitor
    path: dell-demo_meeting_room
    type: sections
    max_columns: 3
    sections:
      - type: grid
        cards:
          - type: heading
            heading: Controls
          - type: entities
            show_header_toggle: false
            state_color: true
            entities:
              - entity: switch.demo_meeting_room_power
                name: Power
              - entity: sensor.demo_meeting_room_status
                name: Status
              - entity: button.demo_meeting_room_standby
                name: Standby
              - entity: select.demo_meeting_room_source
                name: Source
              - entity: number.demo_meeting_room_volume
                name: Volume
              - entity: switch.demo_meeting_room_mute
                name: Mute
      - type: grid
        cards:
          - type: heading
            heading: Picture
          - type: entities
            show_header_toggle: false
            state_color: true
            entities:
              - entity: select.demo_meeting_room_color_preset
                name: Color preset
              - entity: number.demo_meeting_room_brightness
                name: Brightness
              - entity: number.demo_meeting_room_contrast
                name: Contrast
              - entity: number.demo_meeting_room_sharpness
                name: Sharpness
              - entity: select.demo_meeting_room_color_temperature
                name: Color temperature
              - entity: number.demo_meeting_room_gain_red
                name: Red gain
              - entity: number.demo_meeting_room_gain_green
                name: Green gain
              - entity: number.demo_meeting_room_gain_blue
                name: Blue gain
          - type: heading
            heading: Size and position
          - type: entities
            show_header_toggle: false
            state_color: true
            entities:
              - entity: select.demo_meeting_room_aspect_ratio
                name: Aspect ratio
      - type: grid
        cards:
          - type: heading
            heading: Health
          - type: entities
            show_header_toggle: false
            state_color: true
            entities:
              - entity: sensor.demo_meeting_room_connection
                name: Connection
              - entity: sensor.demo_meeting_room_last_error
                name: Last error
              - entity: sensor.demo_meeting_room_backlight_hours
                name: Backlight hours
              - entity: sensor.demo_meeting_room_model_name
                name: Model name
              - entity: sensor.demo_meeting_room_serial_number
                name: Serial number
              - entity: sensor.demo_meeting_room_firmware
                name: Firmware
