name: 1409X
note: >-
  Its own rows are from a driver (github.com/mateusmeyer/pjlink-rs232-bridge, MIT), and the rest are the family's. It
  asks for Power Off twice, which the bridge does by itself.
extends: generic-projector

evidence:
  driver: [power, status, blank]

settings:
  source:
    options:
      VGA-A: {value: 0x01, command: 0x19}
      VGA-B: {value: 0x02, command: 0x69}
      S-Video: {value: 0x04, command: 0x22}
      Composite: {value: 0x05, command: 0x23}
    note: The commands are the driver's, and the read is the family's. Firmware before M0R002 can't read it.
