name: 2400MP
note: >-
  Only the CRCs of Dell's table were legible. Each fits one code, whose name is taken from its siblings. Later units
  answer in standby too.
extends: generic-mp

evidence:
  document: [status, lamp_hours, firmware]
  driver: [power, source]

settings:
  power: {options: {"OFF": {value: [0x01, 0x04, 0x05], command: 0x18}, "ON": {value: [0x03, 0x02], command: 0x01}}}
  status:
    options: {standby: 0x01, warming_up: 0x02, "on": 0x03, cooling: 0x04, power_saving: 0x05}
    note: An early unit only says "on". A later one has the newer projectors' replies.
  freeze:
    {kind: button, write: 0x0E, toggles: true, name: Freeze picture, section: everyday,
     icon: "mdi:pause-box-outline", evidence: sibling}
  enter:
    {kind: button, write: 0x40, name: Menu enter, section: remote, category: config, icon: "mdi:keyboard-return",
     evidence: sibling}
  zoom_in:
    {kind: button, write: 0x0B, section: remote, category: config, icon: "mdi:magnify-plus",
     enabled: false, evidence: sibling}
  zoom_out:
    {kind: button, write: 0x0C, section: remote, category: config, icon: "mdi:magnify-minus",
     enabled: false, evidence: sibling}
  h_keystone_up:
    {kind: button, write: 0x11, name: Horizontal keystone up, section: remote, category: config,
     icon: "mdi:arrow-expand-right", enabled: false, evidence: sibling}
  h_keystone_down:
    {kind: button, write: 0x12, name: Horizontal keystone down, section: remote, category: config,
     icon: "mdi:arrow-expand-left", enabled: false, evidence: sibling}
