name: S520
note: Only some pages of Dell's document survive. The rows that they lack are the family's.
extends: "4350"

evidence:
  document: [volume, enter, password, change_password]
  sibling: [v_frequency, h_sync_polarity, v_sync_polarity]

settings:
  source:
    options:
      VGA-A: {value: 0x01, command: 0x19}
      VGA-B: {value: 0x02, command: 0x69}
      HDMI: {value: 0x03, command: 0x50}
      S-Video: {value: 0x04, command: 0x22}
      Composite: {value: 0x05, command: 0x23}
      Wireless Display: {value: 0x07, command: 0x8B}
      USB Display: {value: 0x08, command: 0x8E}
      USB Viewer: {value: 0x09, command: 0x8F}
  volume: {max: 20, note: null}
  speaker: null

  video_mode:
    kind: select
    read: 0x42
    step: 0x10
    options: {Presentation: 0x00, Bright: 0x01, Movie: 0x02, sRGB: 0x03, Custom: 0x04}
    role: preset
    section: picture
    icon: mdi:movie-open-settings
    evidence: sibling
    note: The read is documented, and the step is the family's.
  tint:
    {kind: number, read: 0x41, write: 0x3F, min: 0, max: 100, harmless: true, section: picture, category: config,
     icon: "mdi:palette",
     enabled: false, evidence: sibling, note: "The read is documented, and the write is the family's."}
  white_intensity:
    {kind: number, read: 0x46, write: 0x45, min: 0, max: 10, harmless: true, section: picture, category: config,
     icon: "mdi:white-balance-sunny", evidence: document}
  color_space:
    {kind: select, read: 0x44, write: 0x43, options: {RGB: 0x01, YCbCr: 0x02, YPbPr: 0x03}, section: picture,
     category: config, icon: "mdi:palette-swatch", enabled: false, evidence: document}
  h_position:
    {kind: number, read: 0x4A, write: 0x49, min: 0, max: 100, harmless: true, name: Horizontal position,
     section: geometry, category: config, icon: "mdi:arrow-left-right", enabled: false, evidence: document}
  v_position:
    {kind: number, read: 0x4C, write: 0x4B, min: -5, max: 0, encoding: s8, harmless: true, name: Vertical position,
     section: geometry, category: config, icon: "mdi:arrow-up-down", enabled: false, evidence: document}
  zoom:
    {kind: sensor, read: 0x89, min: 1, max: 10, section: geometry, icon: "mdi:magnify",
     enabled: false, evidence: document}

  eco_mode:
    options: {"OFF": {value: [0x01, 0x02, 0x03], command: 0x2B}, "ON": {value: 0x00, command: 0x2A}}
    note: OFF in every other lamp mode.
  lamp_mode:
    kind: select
    read: 0x83
    options:
      Normal: {value: 0x01, command: 0x2B}
      Eco: {value: 0x00, command: 0x2A}
      Dynamic: {value: 0x02, command: 0x70}
      Extreme dimming: {value: 0x03, command: 0x71}
    category: config
    enabled: true
    icon: mdi:lightbulb-auto
    evidence: sibling
    note: All is documented but the commands for Normal and Eco.
  osd_language:
    kind: select
    read: 0x4E
    write: 0x4D
    options: {English: 0x01, German: 0x02, French: 0x03, Italian: 0x04, Spanish: 0x05, Polish: 0x06,
              Swedish: 0x07, Dutch: 0x08, Portuguese: 0x09, Japanese: 0x0A, Traditional Chinese: 0x0B,
              Simplified Chinese: 0x0C, Korean: 0x0D, Russian: 0x0E, Arabic: 0x0F, Turkish: 0x10}
    name: Menu language
    category: config
    icon: mdi:translate
    evidence: document
  power_saving: {read: 0x8A}
  wireless:
    {kind: switch, options: {"OFF": {command: 0x8C}, "ON": {command: 0x8D}}, category: config, icon: "mdi:wifi",
     evidence: document}
  password: {note: null}
  change_password: {characters: [digits, capitals]}
