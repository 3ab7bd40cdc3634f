name: 1100MP
note: >-
  Only part of Dell's document survives. The rows that it lacks, Power Off and all replies among them, are its
  siblings'.
extends: generic-mp

evidence:
  document: [mute, blank, next_video_mode, menu, up, down, left, right, resync, source_search, volume_up,
             volume_down, v_keystone_up, v_keystone_down, next_aspect_ratio]

settings:
  freeze:
    {kind: button, write: 0x0E, toggles: true, name: Freeze picture, section: everyday,
     icon: "mdi:pause-box-outline", evidence: document}
