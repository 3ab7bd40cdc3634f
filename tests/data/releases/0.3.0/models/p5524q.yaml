name: P5524Q
extends: generic-monitor
cable: a straight cable
answers_to: [Dell C5519Q]  # The name in Dell's own example for this model.

evidence:
  document: [power, status, brightness, contrast, color_format, aspect_ratio, power_led, power_usb, model_name]

settings:
  source: {note: These are the family's inputs. The unit says which of them it has.}
  volume:
    {kind: number, read: 0xB0, write: 0xB0, min: 0, max: 100, poll: fast, example: 30,
     harmless: true, section: everyday, icon: "mdi:volume-high", evidence: sibling}
  mute:
    {kind: switch, read: 0xB1, write: 0xB1, poll: fast, section: everyday, icon: "mdi:volume-off",
     harmless: true, evidence: sibling}

  color_preset:
    kind: select
    read: 0x48
    write: 0x48
    mask: 0x47
    encoding: u32
    options: {Standard: 0x1, Multimedia: 0x2, Color temperature: 0x20, Custom: 0x80, ComfortView: 0x400}
    role: preset
    section: picture
    icon: mdi:palette
    evidence: sibling
  color_temperature:
    kind: select
    read: 0x43
    write: 0x43
    mask: 0x42
    encoding: u32
    options: {5000K: 0x1, 5700K: 0x2, 6500K: 0x4, 7500K: 0x8, 9300K: 0x10, 10000K: 0x20}
    section: picture
    category: config
    icon: mdi:temperature-kelvin
    evidence: document
  gain_red:
    {kind: number, read: [0x49, 0x00], write: [0x49, 0x00], block: {offset: 0, size: 3}, min: 0, max: 100,
     name: Red gain, section: picture, category: config, icon: "mdi:alpha-r-circle", evidence: sibling}
  gain_green:
    {kind: number, read: [0x49, 0x00], write: [0x49, 0x00], block: {offset: 1, size: 3}, min: 0, max: 100,
     name: Green gain, section: picture, category: config, icon: "mdi:alpha-g-circle", evidence: sibling}
  gain_blue:
    {kind: number, read: [0x49, 0x00], write: [0x49, 0x00], block: {offset: 2, size: 3}, min: 0, max: 100,
     name: Blue gain, section: picture, category: config, icon: "mdi:alpha-b-circle", evidence: sibling}

  audio_source:
    {kind: select, read: 0xB2, write: 0xB2, options: {HDMI/DP: 0x01, PC audio: 0x02},
     section: sound, category: config, icon: "mdi:audio-input-rca", evidence: inferred,
     note: Only on units with an analog audio input.}

  ddc_ci:
    {kind: switch, read: 0xA2, write: 0xA2, name: DDC/CI, category: config, icon: "mdi:connection",
     evidence: sibling}
  lcd_conditioning:
    {kind: switch, read: 0xA3, write: 0xA3, name: LCD conditioning, category: config, enabled: false,
     icon: "mdi:monitor-shimmer", evidence: sibling, note: It takes over the screen.}
  reset_audio:
    {kind: button, write: 0xBF, role: reset, name: Reset audio settings, category: config, icon: "mdi:restore",
     evidence: sibling}
