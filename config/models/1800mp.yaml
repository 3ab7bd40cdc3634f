name: 1800MP
extends: generic-mp

evidence:
  document: [power, status, source, next_aspect_ratio, eco_mode, auto_source, factory_reset, lamp_hours, firmware,
             mute, blank, next_video_mode, menu, up, down, left, right, resync, source_search, volume_up,
             volume_down, v_keystone_up, v_keystone_down]

settings:
  source:
    options:
      VGA-A: {command: 0x19}
      VGA-B: {command: 0x1C}
      S-Video: {command: 0x22}
      Composite: {command: 0x23}
  enter:
    {kind: button, write: 0x40, name: Menu enter, section: remote, category: config, icon: "mdi:keyboard-return",
     evidence: document}
  zoom_in:
    {kind: button, write: 0x0B, section: remote, category: config, icon: "mdi:magnify-plus",
     enabled: false, evidence: document}
  zoom_out:
    {kind: button, write: 0x0C, section: remote, category: config, icon: "mdi:magnify-minus",
     enabled: false, evidence: document}
  h_keystone_up:
    {kind: button, write: 0x11, name: Horizontal keystone up, section: remote, category: config,
     icon: "mdi:arrow-expand-right", enabled: false, evidence: document}
  h_keystone_down:
    {kind: button, write: 0x12, name: Horizontal keystone down, section: remote, category: config,
     icon: "mdi:arrow-expand-left", enabled: false, evidence: document}
