name: MP projector
note: >-
  The rows that Dell's older "MP" projectors share, for a model that has no file of its own. They are silent in
  standby, and can't say their source, volume or mute.
extends: generic-projector
protocol: mp
silent_standby: true

settings:
  power: {options: {"OFF": {value: 0x01, command: 0x18}, "ON": {value: 0x03, command: 0x01}}, note: null}
  status: {options: {standby: 0x01, "on": 0x03}, note: It says nothing of warming up or cooling.}
  source:
    read: null
    no_signal: null
    poll: null
    options:
      VGA-A: {command: 0x19}
      S-Video: {command: 0x22}
      Composite: {command: 0x23}
  mute: {kind: button, write: 0x0D, toggles: true, read: null, options: null, poll: null, harmless: null}
  blank: {kind: button, write: 0x0F, toggles: true, read: null, options: null, poll: null}
  eco_mode: {read: null, enabled: false, options: {"OFF": {command: 0x2B}, "ON": {command: 0x2A}}}
  lamp_hours: {lead: [0x00, 0x2F], example: 1234}
  volume: null
  freeze: null
  brightness: null
  contrast: null
  aspect_ratio: null
  keypad_lock: null
  enter: null

  next_video_mode:
    {kind: button, write: 0x10, role: preset, section: picture, icon: "mdi:movie-open-settings", evidence: sibling}
  next_aspect_ratio:
    {kind: button, write: 0x17, section: geometry, category: config, icon: "mdi:aspect-ratio", evidence: sibling}
  auto_source:
    {kind: switch, options: {"OFF": {command: 0x2D}, "ON": {command: 0x2C}}, category: config,
     icon: "mdi:auto-mode", evidence: sibling}
  factory_reset:
    {kind: button, write: 0x2E, role: reset, guarded: true, category: config, icon: "mdi:factory",
     evidence: sibling}
  source_search:
    {kind: button, write: 0x08, changes: source, section: remote, category: config, icon: "mdi:magnify-scan",
     evidence: sibling}
  volume_up:
    {kind: button, write: 0x09, section: remote, category: config, icon: "mdi:volume-plus", evidence: sibling}
  volume_down:
    {kind: button, write: 0x0A, section: remote, category: config, icon: "mdi:volume-minus", evidence: sibling}
  v_keystone_up:
    {kind: button, write: 0x13, name: Vertical keystone up, section: remote, category: config,
     icon: "mdi:arrow-expand-up", enabled: false, evidence: sibling}
  v_keystone_down:
    {kind: button, write: 0x14, name: Vertical keystone down, section: remote, category: config,
     icon: "mdi:arrow-expand-down", enabled: false, evidence: sibling}
  firmware:
    {kind: sensor, read: 0x30, encoding: text, length: 4, poll: once, icon: "mdi:chip", example: V1.5,
     evidence: sibling}
