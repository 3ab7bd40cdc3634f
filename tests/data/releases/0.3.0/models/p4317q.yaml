name: P4317Q
extends: generic-monitor
cable: a straight cable
early_firmware: true

evidence:
  document: [power, status, standby, source, brightness, contrast, sharpness, color_format, aspect_ratio,
             auto_source, power_led, power_usb, osd_language, osd_transparency, osd_timer, keypad_lock,
             reset_color, reset_osd, factory_reset, backlight_hours, model_name, serial_number, firmware]
  driver: [reset_power]

settings:
  power: {busy: 6s}
  source:
    options: &inputs {HDMI 1: 0x1, HDMI 2: 0x2, DP: 0x8, Mini DP: 0x10, VGA: 0x40}
    busy: 2s
  aspect_ratio: {note: The values come from owners' scripts.}

  color_preset:
    kind: select
    read: 0x48
    write: 0x48
    mask: 0x47
    encoding: u32
    options: {Standard: 0x1, Game: 0x8, Paper: 0x10, Custom: 0x80, Warm: 0x100, Cool: 0x200}
    role: preset
    section: picture
    icon: mdi:palette
    evidence: document
    note: Game is probably not among those that a unit has.
  gain_red:
    {kind: number, read: [0x49, 0x00], write: [0x49, 0x00], block: {offset: 0, size: 6}, min: 0, max: 100,
     name: Red gain, section: picture, category: config, icon: "mdi:alpha-r-circle", evidence: document}
  gain_green:
    {kind: number, read: [0x49, 0x00], write: [0x49, 0x00], block: {offset: 1, size: 6}, min: 0, max: 100,
     name: Green gain, section: picture, category: config, icon: "mdi:alpha-g-circle", evidence: document}
  gain_blue:
    {kind: number, read: [0x49, 0x00], write: [0x49, 0x00], block: {offset: 2, size: 6}, min: 0, max: 100,
     name: Blue gain, section: picture, category: config, icon: "mdi:alpha-b-circle", evidence: document}

  pip_mode:
    kind: select
    read: 0x70
    write: 0x70
    options: {"Off": 0x00, PIP small: 0x01, PIP large: 0x02, PBP aspect ratio: 0x03, PBP fill: 0x04,
              PBP 2 windows: 0x05, PBP 3 windows mode 1: 0x06, PBP 3 windows mode 2: 0x07, PBP 4 windows: 0x08}
    role: layout
    busy: 6s
    name: Layout
    section: windows
    icon: mdi:view-dashboard
    evidence: document
    note: Owners disagree on which of the three modes before "PBP 3 windows" gives two windows.
  pip_position:
    {kind: select, read: 0x72, write: 0x72,
     options: {Top right: 0x00, Top left: 0x01, Bottom right: 0x02, Bottom left: 0x03}, name: PIP position,
     section: windows, category: config, icon: "mdi:picture-in-picture-top-right", evidence: document}
  window_1_source:
    {kind: select, read: [0x71, 0x00], write: [0x71, 0x00], mask: 0x61, encoding: u32, options: *inputs,
     role: source, busy: 2s, section: windows, icon: "mdi:numeric-1-box-outline", evidence: document,
     note: "A window's read can fail, presumably while the window isn't shown."}
  window_2_source:
    {kind: select, read: [0x71, 0x01], write: [0x71, 0x01], mask: 0x61, encoding: u32, options: *inputs,
     role: source, busy: 2s, section: windows, icon: "mdi:numeric-2-box-outline", evidence: document}
  window_3_source:
    {kind: select, read: [0x71, 0x02], write: [0x71, 0x02], mask: 0x61, encoding: u32, options: *inputs,
     role: source, busy: 2s, section: windows, icon: "mdi:numeric-3-box-outline", evidence: document}
  window_4_source:
    {kind: select, read: [0x71, 0x03], write: [0x71, 0x03], mask: 0x61, encoding: u32, options: *inputs,
     role: source, busy: 2s, section: windows, icon: "mdi:numeric-4-box-outline", evidence: document}

  ddc_ci:
    {kind: switch, read: 0xA2, write: 0xA2, name: DDC/CI, category: config, icon: "mdi:connection",
     evidence: document}
  lcd_conditioning:
    {kind: switch, read: 0xA3, write: 0xA3, name: LCD conditioning, category: config, enabled: false,
     icon: "mdi:monitor-shimmer", evidence: document, note: It takes over the screen.}
