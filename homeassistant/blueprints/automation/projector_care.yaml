blueprint:
  name: Warn of a projector's lamp hours or temperature
  description: Tells you when a Dell projector's lamp passes some hours, or its temperature alert comes on.
  domain: automation
  homeassistant:
    min_version: 2024.11.0
  input:
    lamp_hours:
      name: Lamp hours
      selector:
        entity:
          filter: {integration: mqtt, domain: sensor, device_class: duration}
    limit:
      name: Warn above
      default: 2000
      selector:
        number: {min: 1, max: 30000, unit_of_measurement: h, mode: box}
    temperature_alert:
      name: Temperature alert
      description: Not every model has one.
      default: []
      selector:
        entity:
          multiple: true
          filter: {integration: mqtt, domain: binary_sensor, device_class: problem}
    notify:
      name: How to tell you
      description: "{{ message }} stands for the warning."
      default:
        - action: persistent_notification.create
          data:
            message: "{{ message }}"
      selector:
        action:

mode: queued
triggers:
  - trigger: numeric_state
    id: lamp
    entity_id: !input lamp_hours
    above: !input limit
  - trigger: state
    id: temperature
    entity_id: !input temperature_alert
    to: "on"
conditions:
  # An old lamp isn't news each time that the projector comes back from being unavailable.
  - "{{ trigger.id != 'lamp' or (trigger.from_state and is_number(trigger.from_state.state)) is true }}"
actions:
  - variables:
      message: >-
        {{ trigger.to_state.name }}:
        {{ trigger.to_state.state ~ ' h. Order a new lamp.' if trigger.id == 'lamp'
           else 'it is too hot. Check its filter and vents.' }}
  - sequence: !input notify
