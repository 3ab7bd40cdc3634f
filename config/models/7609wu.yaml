name: 7609WU
note: Only part of Dell's document survives. The rows that it lacks are the 1609WX's.
extends: 1609wx
cable: a cable that fits its socket; try both a crossed (null-modem) and a straight one
crcs: null

evidence:
  sibling: [source, volume, brightness, contrast, aspect_ratio, eco_mode, enter, lamp_hours, firmware]
  inferred: [v_keystone]

settings:
  source:
    options:
      VGA-A: {value: 0x01, command: 0x19}
      VGA-B: {value: 0x02, command: 0x69}
      S-Video: {value: 0x03, command: 0x22}
      Composite: {value: 0x04, command: 0x23}
      Component: {value: 0x05, command: 0x20}
      DisplayPort: {value: 0x06, command: 0x6C}
      HDMI-A: {value: 0x07, command: 0x50}
      HDMI-B: {value: 0x08, command: 0x6B}
    note: All is documented but the command for HDMI-A, which is the 7700FullHD's.
  volume: {note: "The write is documented, and the read is the family's."}
  contrast: {note: "The write is documented, and the read is the family's."}
  aspect_ratio: {note: "The step is documented, and the read is the family's."}
  v_keystone: {min: -88, max: 88, note: "The steps are documented, the read is the family's, and the range a guess."}
  h_keystone:
    {kind: number, read: 0x27, up: 0x11, down: 0x12, min: -88, max: 88, encoding: s8, name: Horizontal keystone,
     section: geometry, category: config, icon: "mdi:perspective-more", enabled: false, evidence: document}
  audio_source:
    {kind: select, read: 0x55, write: 0x54, options: {Analog: 0x01, HDMI: 0x02, DisplayPort: 0x03},
     section: sound, category: config, icon: "mdi:audio-input-rca", evidence: document}
  next_video_mode:
    {kind: button, write: 0x10, role: preset, section: picture, icon: "mdi:movie-open-settings",
     evidence: document, note: "The list of modes is lost, so this stands in for video_mode."}
  h_keystone_up:
    {kind: button, write: 0x11, changes: h_keystone, name: Horizontal keystone up, section: remote,
     category: config, icon: "mdi:arrow-expand-right", enabled: false, evidence: document}
  h_keystone_down:
    {kind: button, write: 0x12, changes: h_keystone, name: Horizontal keystone down, section: remote,
     category: config, icon: "mdi:arrow-expand-left", enabled: false, evidence: document}
  exit_lockup:
    {kind: button, write: 0x6D, category: config, enabled: false, icon: "mdi:lock-open-alert",
     evidence: document, note: Dell gives its name and no more.}

  # Nothing shows that this model has these, or what their ranges would be.
  video_mode: null
  saturation: null
  sharpness: null
  tint: null
  white_intensity: null
  degamma: null
  color_temperature: null
  color_space: null
  projector_mode: null
  auto_keystone: null
  h_position: null
  v_position: null
  auto_source: null
  osd_language: null
  factory_reset: null
