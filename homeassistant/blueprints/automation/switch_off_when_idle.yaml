blueprint:
  name: Switch a display off when it is idle
  description: Switches a Dell display off once it has had no signal, or nobody has been there, for some time.
  domain: automation
  homeassistant:
    min_version: 2024.11.0
  input:
    power:
      name: Power
      selector:
        entity:
          filter: {integration: mqtt, domain: switch}
    source:
      name: Source
      description: A projector's Source, to switch off when it has no signal. Monitors don't report that.
      default: ""
      selector:
        entity:
          filter: {integration: mqtt, domain: select}
    presence:
      name: Presence
      description: A sensor that is on while someone is there. One that is unavailable switches nothing off.
      default: ""
      selector:
        entity:
          filter: {domain: [binary_sensor, input_boolean]}
    idle_time:
      name: After
      default: {minutes: 15}
      selector:
        duration:

trigger_variables:
  power: !input power
  source: !input source
  presence: !input presence
triggers:
  - trigger: template
    value_template: "{{ is_state(power, 'on') and source != '' and state_attr(source, 'signal') is false }}"
    for: !input idle_time
  - trigger: template
    value_template: "{{ is_state(power, 'on') and presence != '' and is_state(presence, 'off') }}"
    for: !input idle_time
actions:
  - action: switch.turn_off
    target:
      entity_id: !input power
