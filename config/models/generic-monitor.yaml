name: monitor
note: The rows that Dell's monitors share, for a model that has no file of its own.
family: monitor
baud: 9600
cable: a straight cable, or on some models a crossed (null-modem) one

settings:
  power:
    {kind: switch, read: 0x20, write: 0x20, options: {"OFF": [0x00, 0x02], "ON": 0x01}, role: power, poll: fast,
     section: everyday, icon: "mdi:monitor", evidence: sibling, note: OFF in standby too.}
  status:
    {kind: sensor, read: 0x20, options: {"off": 0x00, "on": 0x01, standby: 0x02}, poll: fast,
     section: everyday, icon: "mdi:power-settings", evidence: sibling}
  standby:
    {kind: button, write: [0x20, 0x02], role: power, section: everyday, icon: "mdi:power-sleep", evidence: sibling}
  source:
    kind: select
    read: 0x62
    write: 0x62
    mask: 0x61
    encoding: u32
    options: {HDMI 1: 0x1, HDMI 2: 0x2, HDMI 3: 0x4, HDMI 4: 0x400, DP: 0x8, VGA: 0x40, USB-C: 0x1000}
    role: source
    poll: fast
    section: everyday
    icon: mdi:video-input-hdmi
    evidence: sibling

  brightness:
    {kind: number, read: 0x30, write: 0x30, min: 0, max: 100,
     harmless: true, section: picture, icon: "mdi:brightness-6", evidence: sibling}
  contrast:
    {kind: number, read: 0x31, write: 0x31, min: 0, max: 100,
     harmless: true, section: picture, category: config, icon: "mdi:contrast-circle", evidence: sibling}
  sharpness:
    {kind: number, read: 0x34, write: 0x34, min: 0, max: 100, step: 10,
     harmless: true, section: picture, category: config, icon: "mdi:image-filter-center-focus", evidence: sibling}
  color_format:
    {kind: select, read: 0x46, write: 0x46, options: {RGB: 0x00, YPbPr: 0x01}, name: Input color format,
     section: picture, category: config, icon: "mdi:palette-swatch", enabled: false, evidence: sibling}
  aspect_ratio:
    {kind: select, read: 0x33, write: 0x33, options: {"16:9": 0x00, "4:3": 0x02, "5:4": 0x04},
     harmless: true, section: geometry, category: config, icon: "mdi:aspect-ratio", evidence: sibling}

  auto_source:
    {kind: switch, read: 0x60, write: 0x60, category: config, icon: "mdi:auto-mode", evidence: sibling,
     note: Dell calls it Auto Select.}
  power_led:
    {kind: switch, read: 0x21, write: 0x21, name: Power LED, category: config, icon: "mdi:led-on",
     harmless: true, evidence: sibling, note: The LED while the monitor is on.}
  power_usb:
    {kind: switch, read: 0x22, write: 0x22, name: USB power in standby, category: config, icon: "mdi:usb-port",
     evidence: sibling}
  osd_language:
    kind: select
    read: 0x81
    write: 0x81
    options: {English: 0x00, Spanish: 0x01, French: 0x02, German: 0x03, Portuguese: 0x04, Russian: 0x05,
              Simplified Chinese: 0x06, Japanese: 0x07}
    name: Menu language
    category: config
    icon: mdi:translate
    evidence: sibling
  osd_transparency:
    {kind: number, read: 0x80, write: 0x80, min: 0, max: 100, step: 20, name: Menu transparency,
     harmless: true, category: config, icon: "mdi:opacity", evidence: sibling}
  osd_timer:
    {kind: number, read: 0x83, write: 0x83, min: 5, max: 60, unit: s, name: Menu time-out,
     harmless: true, category: config, icon: "mdi:timer-outline", evidence: sibling}
  keypad_lock:
    {kind: switch, read: 0x84, write: 0x84, category: config, icon: "mdi:lock", evidence: sibling,
     note: Dell calls it OSD Button Lock.}
  reset_power:
    {kind: button, write: 0x2F, role: reset, name: Reset power settings, category: config, icon: "mdi:restore",
     evidence: sibling}
  reset_color:
    {kind: button, write: 0x4F, role: reset, name: Reset color settings, category: config, icon: "mdi:restore",
     evidence: sibling}
  reset_osd:
    {kind: button, write: 0x8F, role: reset, name: Reset menu settings, category: config, icon: "mdi:restore",
     evidence: sibling}
  factory_reset:
    {kind: button, write: 0xAF, role: reset, guarded: true, category: config, icon: "mdi:factory",
     evidence: sibling}

  backlight_hours:
    {kind: sensor, read: 0x04, encoding: u16, unit: h, device_class: duration, state_class: total_increasing,
     icon: "mdi:lightbulb-on-outline", example: 1234, evidence: sibling, note: Little-endian is assumed.}
  model_name: {kind: sensor, read: 0x01, encoding: text, poll: once, icon: "mdi:tag-outline", evidence: sibling}
  serial_number:
    {kind: sensor, read: 0x02, encoding: text, poll: once, icon: "mdi:barcode", example: SIMULATED0001,
     evidence: sibling}
  firmware:
    {kind: sensor, read: 0xA0, encoding: text, poll: once, icon: "mdi:chip", example: M2C104, evidence: sibling}
