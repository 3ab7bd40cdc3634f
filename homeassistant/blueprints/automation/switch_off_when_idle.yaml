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

mode: parallel
max: 100
trigger_variables:
  power: !input power
  source: !input source
  presence: !input presence
# A template triggers only when it becomes true, and the display may be idle before this automation begins. So each
# template also asks whether the automation is on, and the last four triggers cover a start and a reload.
triggers:
  - trigger: template
    id: no_signal
    value_template: >-
      {{ (not this or is_state(this.entity_id, 'on')) and is_state(power, 'on')
         and source != '' and state_attr(source, 'signal') is false }}
  - trigger: template
    id: nobody
    value_template: >-
      {{ (not this or is_state(this.entity_id, 'on')) and is_state(power, 'on')
         and presence != '' and is_state(presence, 'off') }}
  - {trigger: homeassistant, event: start, id: no_signal}
  - {trigger: homeassistant, event: start, id: nobody}
  - {trigger: event, event_type: automation_reloaded, id: no_signal}
  - {trigger: event, event_type: automation_reloaded, id: nobody}
actions:
  - alias: Wait until it is in use again
    wait_template: >-
      {% if not is_state(power, 'on') %} true
      {% elif trigger.id | default('') == 'no_signal' %} {{ source == '' or state_attr(source, 'signal') is not false }}
      {% else %} {{ presence == '' or not is_state(presence, 'off') }}
      {% endif %}
    timeout: !input idle_time
  - condition: template
    value_template: "{{ not wait.completed }}"
  - action: switch.turn_off
    target:
      entity_id: !input power
