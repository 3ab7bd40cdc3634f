name: 2300MP
note: Only part of Dell's document survives. The rows that it lacks, and all replies, are its siblings'.
extends: generic-mp

evidence:
  document: [mute, blank, next_video_mode, menu, up, down, left, right, resync, source_search, volume_up,
             volume_down, v_keystone_up, v_keystone_down]
  driver: [source]

settings:
  freeze:
    {kind: button, write: 0x0E, toggles: true, name: Freeze picture, section: everyday,
     icon: "mdi:pause-box-outline", evidence: document}
