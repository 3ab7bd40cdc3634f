name: 1610HD
extends: generic-projector

crcs:
  0x6F: [0x2A7E, 0xDA9A]

evidence:
  driver: [power, status, source, volume, mute, blank, freeze, aspect_ratio, eco_mode, keypad_lock, menu, up,
           down, left, right, enter, resync, lamp_hours]

settings:
  closed_captions:
    {kind: select, write: 0x6F, options: {"Off": 0x00, CC1: 0x01, CC2: 0x02, CC3: 0x03, CC4: 0x04},
     category: config, icon: "mdi:closed-caption", evidence: driver}
  operating_hours:
    {kind: sensor, read: 0x84, encoding: u16, unit: h, device_class: duration, state_class: total_increasing,
     icon: "mdi:clock-outline", example: 2150, evidence: driver}
