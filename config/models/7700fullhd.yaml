name: 7700FullHD
extends: 1609wx
cable: a crossed (null-modem) cable

crcs:
  0x6F: [0x2A7E, 0xDA9A]
  0x81: [0x66FE, 0x961A]
  0x82: [0x67BE, 0x975A]
  0x87: [0x647E, 0x949A]

evidence:
  driver: [source, volume, mute, blank, aspect_ratio, eco_mode, keypad_lock, enter]
  sibling: [saturation, sharpness, tint, white_intensity, color_space, video_mode, projector_mode, h_position,
            v_position, osd_language, osd_transparency, h_frequency, v_frequency, h_sync_polarity,
            v_sync_polarity, temperature_alert, change_password]
  inferred: [v_keystone, auto_source, factory_reset]

settings:
  source:
    options:
      VGA-A: {value: 0x01, command: 0x19}
      VGA-B: {value: 0x02, command: 0x69}
      HDMI-A: {value: 0x03, command: 0x50}
      HDMI-B: {value: 0x10, command: 0x6B}
      S-Video: {value: 0x04, command: 0x22}
      Composite: {value: 0x05, command: 0x23}
      Component: {value: 0x11, command: 0x20}
      Wireless Display: {value: 0x07, command: 0x8B}
      USB Display: {value: 0x08, command: 0x8E}
      USB Viewer: {value: 0x09, command: 0x8F}
    note: The two USB inputs may not exist on this model.
  mute: {may_toggle: false, note: null}
  freeze:
    kind: switch
    options: {"OFF": {command: 0x62}, "ON": {command: 0x0E}}
    ends_with_picture: true
    name: Freeze picture
    section: everyday
    icon: mdi:pause-box-outline
    evidence: driver

  video_mode: {options: {Presentation: 0x00, Bright: 0x01, Movie: 0x02, sRGB: 0x03, Custom: 0x04}}
  saturation: {note: May be refused unless the source is video.}
  sharpness: {max: 100, note: May be refused unless the source is video.}
  tint: {note: Refused unless the source is video.}
  degamma: null
  color_temperature: {options: {Low: 0x01, Mid: 0x02, High: 0x03, Custom: 0x04}}
  dynamic_aperture:
    kind: select
    read: 0x91
    write: 0x90
    options: {"Off": 0x00, Dynamic: 0x01, Static: 0x02, Auto: 0x03}
    section: picture
    category: config
    icon: mdi:camera-iris
    evidence: inferred
    note: The read is documented. The write's code is lost from Dell's table, where 90 is the only free one.

  v_keystone: {min: -88, max: 88, note: "The steps are documented, the read is the family's, and the range a guess."}
  h_keystone:
    kind: number
    read: 0x27
    up: 0x11
    down: 0x12
    min: -88
    max: 88
    encoding: s8
    name: Horizontal keystone
    section: geometry
    category: config
    icon: mdi:perspective-more
    evidence: inferred
    note: The steps are documented. The read and its range are the 7609WU's.
  auto_keystone: null
  h_position: {note: Refused unless the source is analog RGB.}
  v_position: {min: 0, max: 100, encoding: u8, note: Refused unless the source is analog RGB.}
  zoom:
    {kind: sensor, read: 0x89, min: 0, max: 10, section: geometry, icon: "mdi:magnify",
     enabled: false, evidence: sibling}

  audio_source:
    {kind: select, read: 0x55, write: 0x54, options: {Analog: 0x01, HDMI-A: 0x04, Wireless/LAN: 0x07, HDMI-B: 0x08},
     section: sound, category: config, icon: "mdi:audio-input-rca", evidence: document}
  speaker:
    {kind: switch, read: 0x88, write: 0x87, section: sound, category: config, icon: "mdi:speaker",
     evidence: inferred, note: The read's code is the only gap between 87 and 89.}

  pip_source:
    kind: select
    read: 0x93
    write: 0x92
    options: {VGA-A: 0x01, VGA-B: 0x02, HDMI-A: 0x03, S-Video: 0x04, Composite: 0x05, Wireless Display: 0x07,
              HDMI-B: 0x10, Component: 0x11}
    role: source
    name: PIP source
    section: windows
    category: config
    icon: mdi:picture-in-picture-bottom-right
    evidence: document
  pip_position:
    {kind: select, read: 0x95, write: 0x94,
     options: {Top left: 0x00, Top right: 0x01, Bottom left: 0x02, Bottom right: 0x03}, name: PIP position,
     section: windows, category: config, icon: "mdi:picture-in-picture-top-right", evidence: document}
  pip_size:
    {kind: select, read: 0x97, write: 0x96, options: {Small: 0x00, Mid: 0x01, Large: 0x02, Half: 0x03},
     name: PIP size, section: windows, category: config, icon: "mdi:resize", evidence: document}
  pip:
    {kind: button, write: 0x15, name: PIP on, section: windows, category: config,
     icon: "mdi:picture-in-picture-bottom-right-outline", evidence: document,
     note: "Dell calls it PIP On. No PIP Off is known, so it may toggle."}
  pip_swap:
    {kind: button, write: 0x16, changes: source, name: PIP swap, section: windows, category: config,
     icon: "mdi:swap-horizontal", evidence: document}

  eco_mode:
    read: 0x83
    options: {"OFF": {value: 0x01, command: 0x2B}, "ON": {value: 0x00, command: 0x2A}}
    enabled: true
    note: Dell calls it Lamp Mode.
  osd_transparency: {max: 20}
  closed_captions:
    {kind: select, write: 0x6F, options: {"Off": 0x00, CC1: 0x01, CC2: 0x02, CC3: 0x03, CC4: 0x04},
     category: config, icon: "mdi:closed-caption", evidence: driver}
  power_saving:
    {kind: select, read: 0x8A, write: 0x81, options: {"Off": 0, 30 min: 30, 60 min: 60, 90 min: 90, 120 min: 120},
     category: config, icon: "mdi:timer-outline", evidence: sibling}
  quick_shutdown: {kind: switch, write: 0x82, category: config, icon: "mdi:fan-off", evidence: sibling}
  wireless:
    {kind: switch, options: {"OFF": {command: 0x8C}, "ON": {command: 0x8D}}, category: config, icon: "mdi:wifi",
     evidence: inferred}

  zoom_in: {changes: zoom}
  zoom_out: {changes: zoom}
  h_keystone_up:
    {kind: button, write: 0x11, changes: h_keystone, name: Horizontal keystone up, section: remote,
     category: config, icon: "mdi:arrow-expand-right", enabled: false, evidence: document}
  h_keystone_down:
    {kind: button, write: 0x12, changes: h_keystone, name: Horizontal keystone down, section: remote,
     category: config, icon: "mdi:arrow-expand-left", enabled: false, evidence: document}

  operating_hours:
    {kind: sensor, read: 0x84, encoding: u16, unit: h, device_class: duration, state_class: total_increasing,
     icon: "mdi:clock-outline", example: 2150, evidence: driver}
