name: S718QL
note: Its codes differ from the older projectors' in places, so it borrows no row from them.
extends: generic-projector

evidence:
  driver: [power, status, source, volume, mute, blank, freeze, aspect_ratio, eco_mode, keypad_lock, menu, up,
           down, left, right, enter, resync, lamp_hours]

settings:
  source:
    options:
      HDMI 1: {value: 0x03, command: 0x50}
      HDMI 2: {value: 0x0C, command: 0x72}
      HDMI 3: {value: 0x0D, command: 0x73}
      USB Video: {value: 0x0F, command: 0xB0}
      USB Music: {value: 0x10, command: 0xB1}
      USB Photo: {value: 0x11, command: 0xB2}
      USB Document: {value: 0x12, command: 0xB3}
      USB Setting: {value: 0x13, command: 0xB4}
      Network: {value: 0x14, command: 0xB5}
  brightness: null
  contrast: null
  aspect_ratio: {read: 0x31, options: {Original: 0x00, "4:3": 0x01, "16:9": 0x02, "16:10": 0x03}}
  keypad_lock: {read: null, options: {"OFF": {command: 0x25}, "ON": {command: 0x24}}}
  lamp_hours: {name: Light source hours}
