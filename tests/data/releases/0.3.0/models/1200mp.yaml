name: 1200MP
extends: generic-mp

evidence:
  document: [power, status, source, next_aspect_ratio, eco_mode, auto_source, factory_reset, lamp_hours, firmware,
             mute, blank, next_video_mode, menu, up, down, left, right, resync, source_search, volume_up,
             volume_down, v_keystone_up, v_keystone_down]

settings:
  source:
    options:
      VGA-A: {command: 0x19}
      VGA YPbPr: {command: 0x1A}
      VGA YCbCr: {command: 0x1B}
      S-Video: {command: 0x22}
      Composite: {command: 0x23}
  lamp_hours: {lead: 0x2F}
