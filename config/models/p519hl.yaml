name: P519HL
note: Only part of Dell's table survives. The rows that it lacks are the S518WL's.
extends: s518wl

evidence:
  document: [keypad_lock, menu, up, down, left, right, resync]
  sibling: [power, status, source, volume, mute, blank, freeze, aspect_ratio, eco_mode, enter, lamp_hours]

settings:
  source:
    options:
      VGA-A: {value: 0x01, command: 0x19}
      HDMI 1: {value: 0x03, command: 0x50}
      HDMI 2: {value: 0x0C, command: 0x72}
      USB Video: {value: 0x0F, command: 0xB0}
      USB Music: {value: 0x10, command: 0xB1}
      USB Photo: {value: 0x11, command: 0xB2}
      USB Document: {value: 0x12, command: 0xB3}
      USB Setting: {value: 0x13, command: 0xB4}
      Network: {value: 0x14, command: 0xB5}
      Internal Video: 0x15
      Internal Music: 0x16
      Internal Photo: 0x17
      Internal Document: 0x18
      Storage Mode: 0x19
    note: The read is documented. No command is known for the last five, so choose those on the projector.
  next_video_mode:
    {kind: button, write: 0x10, role: preset, section: picture, icon: "mdi:movie-open-settings", evidence: document}
  source_search:
    {kind: button, write: 0x08, changes: source, section: remote, category: config, icon: "mdi:magnify-scan",
     evidence: document}
  volume_up:
    {kind: button, write: 0x09, changes: volume, section: remote, category: config, icon: "mdi:volume-plus",
     evidence: document}
  volume_down:
    {kind: button, write: 0x0A, changes: volume, section: remote, category: config, icon: "mdi:volume-minus",
     evidence: document}
  zoom_in:
    {kind: button, write: 0x0B, section: remote, category: config, icon: "mdi:magnify-plus",
     enabled: false, evidence: document}
  zoom_out:
    {kind: button, write: 0x0C, section: remote, category: config, icon: "mdi:magnify-minus",
     enabled: false, evidence: document}
  v_keystone_up:
    {kind: button, write: 0x13, name: Vertical keystone up, section: remote, category: config,
     icon: "mdi:arrow-expand-up", enabled: false, evidence: document}
  v_keystone_down:
    {kind: button, write: 0x14, name: Vertical keystone down, section: remote, category: config,
     icon: "mdi:arrow-expand-down", enabled: false, evidence: document}
