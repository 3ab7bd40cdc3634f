name: "4220"
note: Only some pages of Dell's document survive. The rows that they lack are the family's.
extends: 1610hd

crcs:
  0x6F: [0x2A7E, 0xDA9A]
  0x81: [0x66FE, 0x961A]
  0x82: [0x67BE, 0x975A]

evidence:
  document: [menu, closed_captions, operating_hours]
  sibling: [power, status, source, volume, freeze, aspect_ratio, eco_mode, keypad_lock, up, down, left, right,
            enter, resync, lamp_hours, mute, blank]

settings:
  saturation:
    {kind: number, read: 0x3C, write: 0x3B, min: 0, max: 100, harmless: true, section: picture, category: config,
     icon: "mdi:water-opacity", enabled: false, evidence: document}
  sharpness:
    {kind: number, read: 0x3E, write: 0x3D, min: 0, max: 31, harmless: true, section: picture, category: config,
     icon: "mdi:image-filter-center-focus", evidence: sibling,
     note: "The write is documented, and the read is the family's."}
  osd_transparency:
    {kind: number, read: 0x67, write: 0x66, min: 0, max: 15, harmless: true, name: Menu transparency,
     category: config, icon: "mdi:opacity", evidence: document}
  quick_shutdown: {kind: switch, write: 0x82, category: config, icon: "mdi:fan-off", evidence: document}
  power_saving:
    {kind: select, write: 0x81, options: {"Off": 0, 30 min: 30, 60 min: 60, 90 min: 90, 120 min: 120},
     category: config, icon: "mdi:timer-outline", evidence: document}
  password:
    {kind: secret, write: 0x56, length: 4, characters: [digits, capitals], evidence: document,
     note: "Dell gives no encoding, so the S520's is assumed: ASCII."}
  change_password:
    {kind: secret, write: 0x57, length: 8, guarded: true, evidence: document,
     note: "The old password, then the new one."}
  password_off:
    {kind: button, write: 0x85, guarded: true, category: config, icon: "mdi:lock-open-variant", evidence: document}
  exit_lockup:
    {kind: button, write: 0x6D, category: config, enabled: false, icon: "mdi:lock-open-alert", evidence: document}
  temperature_alert:
    {kind: flag, read: 0x6A, device_class: problem, icon: "mdi:thermometer-alert", evidence: document}
  h_frequency:
    {kind: sensor, read: 0x59, encoding: u8_or_u16, unit: kHz, device_class: frequency, name: Horizontal frequency,
     example: 67, enabled: false, evidence: document}
  v_frequency:
    {kind: sensor, read: 0x5A, encoding: u8_or_u16, unit: Hz, device_class: frequency, name: Vertical frequency,
     example: 60, enabled: false, evidence: document}
  h_sync_polarity:
    {kind: sensor, read: 0x5B, options: {Negative: 0x01, Positive: 0x02}, name: Horizontal sync polarity,
     icon: "mdi:square-wave", enabled: false, evidence: document}
  v_sync_polarity:
    {kind: sensor, read: 0x5C, options: {Negative: 0x01, Positive: 0x02}, name: Vertical sync polarity,
     icon: "mdi:square-wave", enabled: false, evidence: document}
