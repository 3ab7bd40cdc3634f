name: 1609WX
extends: generic-projector
cable: a DE-9 to 6-pin mini-DIN cable (pin 2 to DIN 5, 3 to DIN 3, 5 to DIN 1 and 2)

crcs:
  0x5F: [0x3E7E, 0x3C98]

evidence:
  document: [power, status, source, volume, mute, blank, brightness, contrast, aspect_ratio, eco_mode,
             keypad_lock, menu, up, down, left, right, enter, resync, lamp_hours]

settings:
  source:
    options:
      VGA-A: {value: 0x01, command: 0x19}
      VGA-B: {value: 0x02, command: 0x69}
      DVI-D: {value: 0x03, command: 0x50}
      S-Video: {value: 0x04, command: 0x22}
      Composite: {value: 0x05, command: 0x23}
  mute: {may_toggle: true, note: 'Dell calls the command just "Mute", so it is sent only after a read.'}
  freeze: null

  video_mode:
    kind: select
    read: 0x42
    step: 0x10
    options: {PC: 0x00, Movie: 0x01, sRGB: 0x02, Game: 0x03, Custom: 0x04}
    role: preset
    section: picture
    icon: mdi:movie-open-settings
    evidence: document
  saturation:
    {kind: number, read: 0x3C, write: 0x3B, min: 0, max: 100,
     harmless: true, section: picture, category: config, icon: "mdi:water-opacity",
     enabled: false, evidence: document}
  sharpness:
    {kind: number, read: 0x3E, write: 0x3D, min: 0, max: 31,
     harmless: true, section: picture, category: config, icon: "mdi:image-filter-center-focus", evidence: document}
  tint:
    {kind: number, read: 0x41, write: 0x3F, min: 0, max: 100,
     harmless: true, section: picture, category: config, icon: "mdi:palette", enabled: false, evidence: document}
  white_intensity:
    {kind: number, read: 0x46, write: 0x45, min: 0, max: 10,
     harmless: true, section: picture, category: config, icon: "mdi:white-balance-sunny", evidence: document}
  degamma:
    {kind: number, read: 0x48, write: 0x47, min: 1, max: 4,
     harmless: true, section: picture, category: config, icon: "mdi:gamma", enabled: false, evidence: document}
  color_temperature:
    {kind: select, read: 0x3A, write: 0x39, options: {Low: 0x01, Mid: 0x02, High: 0x03},
     harmless: true, section: picture, category: config, icon: "mdi:temperature-kelvin", evidence: document}
  color_space:
    {kind: select, read: 0x44, write: 0x43, options: {RGB: 0x01, YCbCr: 0x02, YPbPr: 0x03},
     section: picture, category: config, icon: "mdi:palette-swatch", enabled: false, evidence: document}

  projector_mode:
    kind: select
    read: 0x34
    write: 0x33
    options: {Front: 0x01, Front ceiling: 0x02, Rear: 0x03, Rear ceiling: 0x04}
    name: Mounting
    section: geometry
    category: config
    icon: mdi:flip-vertical
    enabled: false
    evidence: document
  v_keystone:
    kind: number
    read: 0x28
    up: 0x13
    down: 0x14
    min: -40
    max: 40
    encoding: s8
    name: Vertical keystone
    section: geometry
    category: config
    icon: mdi:perspective-less
    enabled: false
    evidence: document
    note: Dell prints -35 as the lowest value, perhaps for -40, and doesn't say which way "up" moves it.
  auto_keystone:
    {kind: switch, read: 0x31, write: 0x29, options: {"OFF": 0x01, "ON": 0x00},
     section: geometry, category: config, icon: "mdi:perspective-more", enabled: false, evidence: document}
  h_position:
    {kind: number, read: 0x4A, write: 0x49, min: 0, max: 100, name: Horizontal position,
     harmless: true, section: geometry, category: config, icon: "mdi:arrow-left-right",
     enabled: false, evidence: document}
  v_position:
    {kind: number, read: 0x4C, write: 0x4B, min: -5, max: 5, encoding: s8, name: Vertical position,
     harmless: true, section: geometry, category: config, icon: "mdi:arrow-up-down",
     enabled: false, evidence: document,
     note: The real range depends on the VGA resolution.}

  eco_mode: {read: null, enabled: false, options: {"OFF": {command: 0x2B}, "ON": {command: 0x2A}}}
  auto_source:
    {kind: switch, options: {"OFF": {command: 0x2D}, "ON": {command: 0x2C}},
     category: config, icon: "mdi:auto-mode", evidence: document}
  osd_language:
    kind: select
    read: 0x4E
    write: 0x4D
    options: {English: 0x01, German: 0x02, French: 0x03, Italian: 0x04, Spanish: 0x05, Polish: 0x06,
              Swedish: 0x07, Dutch: 0x08, Portuguese: 0x09, Japanese: 0x0A, Traditional Chinese: 0x0B,
              Simplified Chinese: 0x0C, Korean: 0x0D, Russian: 0x0E, Arabic: 0x0F}
    name: Menu language
    category: config
    icon: mdi:translate
    evidence: document
  osd_transparency:
    {kind: number, read: 0x67, write: 0x66, min: 0, max: 15, name: Menu transparency,
     harmless: true, category: config, icon: "mdi:opacity", evidence: document}
  password:
    {kind: secret, write: 0x56, length: 4, characters: [digits, capitals], evidence: document,
     note: "Enters the power-on password. Dell gives no encoding, so the S520's is assumed: ASCII."}
  change_password:
    {kind: secret, write: 0x57, length: 8, guarded: true, evidence: document,
     note: "The old password, then the new one. Only digits, since its own menu may not be able to enter others."}
  factory_reset:
    {kind: button, write: 0x2E, role: reset, guarded: true, category: config, icon: "mdi:factory",
     evidence: document}

  source_search:
    {kind: button, write: 0x08, changes: source, section: remote, category: config, icon: "mdi:magnify-scan",
     evidence: document}
  volume_up:
    {kind: button, write: 0x09, changes: volume, section: remote, category: config,
     icon: "mdi:volume-plus", evidence: document}
  volume_down:
    {kind: button, write: 0x0A, changes: volume, section: remote, category: config,
     icon: "mdi:volume-minus", evidence: document}
  zoom_in:
    {kind: button, write: 0x0B, section: remote, category: config, icon: "mdi:magnify-plus",
     enabled: false, evidence: document}
  zoom_out:
    {kind: button, write: 0x0C, section: remote, category: config, icon: "mdi:magnify-minus",
     enabled: false, evidence: document}
  v_keystone_up:
    {kind: button, write: 0x13, changes: v_keystone, name: Vertical keystone up, section: remote,
     category: config, icon: "mdi:arrow-expand-up", enabled: false, evidence: document}
  v_keystone_down:
    {kind: button, write: 0x14, changes: v_keystone, name: Vertical keystone down, section: remote,
     category: config, icon: "mdi:arrow-expand-down", enabled: false, evidence: document}

  temperature_alert:
    {kind: flag, read: 0x6A, device_class: problem, icon: "mdi:thermometer-alert", evidence: document}
  firmware:
    {kind: sensor, read: 0x30, encoding: text, length: 6, poll: once, icon: "mdi:chip", example: M0R001,
     evidence: document}
  h_frequency:
    {kind: sensor, read: 0x59, encoding: u8_or_u16, unit: kHz, device_class: frequency,
     name: Horizontal frequency, example: 67,
     enabled: false, evidence: document, note: The reply's length isn't documented.}
  v_frequency:
    {kind: sensor, read: 0x5A, encoding: u8_or_u16, unit: Hz, device_class: frequency,
     name: Vertical frequency, example: 60,
     enabled: false, evidence: document, note: The reply's length isn't documented.}
  h_sync_polarity:
    {kind: sensor, read: 0x5B, options: {Negative: 0x01, Positive: 0x02}, name: Horizontal sync polarity,
     icon: "mdi:square-wave", enabled: false, evidence: document}
  v_sync_polarity:
    {kind: sensor, read: 0x5C, options: {Negative: 0x01, Positive: 0x02}, name: Vertical sync polarity,
     icon: "mdi:square-wave", enabled: false, evidence: document}
