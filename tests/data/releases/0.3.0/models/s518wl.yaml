name: S518WL
note: Its codes differ from the older projectors' in places, so it borrows no row from them.
extends: s718ql

settings:
  source:
    options:
      VGA-A: {value: 0x01, command: 0x19}
      HDMI 1: {value: 0x03, command: 0x50}
      HDMI 2: {value: 0x0C, command: 0x72}
      Composite: {value: 0x05, command: 0x23}
      USB Video: {value: 0x0F, command: 0xB0}
      USB Music: {value: 0x10, command: 0xB1}
      USB Photo: {value: 0x11, command: 0xB2}
      USB Document: {value: 0x12, command: 0xB3}
      USB Setting: {value: 0x13, command: 0xB4}
      Network: {value: 0x14, command: 0xB5}
