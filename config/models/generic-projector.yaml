name: projector
note: The rows that Dell's projectors share, for a model that has no file of its own.
family: projector
baud: 19200
cable: a cable that fits its socket; try both a crossed (null-modem) and a straight one
silence_after_power_on: 5s

settings:
  power:
    kind: switch
    read: 0xFF
    options:
      "OFF": {value: [0x01, 0x04, 0x05], command: 0x18}
      "ON": {value: [0x03, 0x02], command: 0x01}
    role: power
    may_toggle: true
    poll: fast
    section: everyday
    icon: mdi:projector
    evidence: sibling
    note: ON from the start of warm-up.
  status:
    kind: sensor
    read: 0xFF
    options: {standby: 0x01, warming_up: 0x02, "on": 0x03, cooling: 0x04, power_saving: 0x05}
    poll: fast
    section: everyday
    icon: mdi:power-settings
    evidence: sibling
  source:
    kind: select
    read: 0x26
    options:
      VGA-A: {value: 0x01, command: 0x19}
      VGA-B: {value: 0x02, command: 0x69}
      HDMI: {value: 0x03, command: 0x50}
      S-Video: {value: 0x04, command: 0x22}
      Composite: {value: 0x05, command: 0x23}
    no_signal: 0x00
    role: source
    poll: fast
    section: everyday
    icon: mdi:video-input-hdmi
    evidence: sibling
  volume:
    {kind: number, read: 0x4F, write: 0x68, min: 0, max: 20, poll: fast,
     harmless: true, section: everyday, icon: "mdi:volume-high", evidence: sibling}
  mute:
    kind: switch
    read: 0x61
    options: {"OFF": {value: 0x00, command: 0x5F}, "ON": {value: 0x01, command: 0x0D}}
    poll: fast
    harmless: true
    section: everyday
    icon: mdi:volume-off
    evidence: sibling
  blank:
    kind: switch
    read: 0x65
    options: {"OFF": {value: 0x00, command: 0x64}, "ON": {value: 0x01, command: 0x0F}}
    poll: fast
    name: Blank screen
    section: everyday
    icon: mdi:projector-screen-off
    evidence: sibling
    note: Dell calls it Hide.
  freeze:
    kind: switch
    options: {"OFF": {command: 0x62}, "ON": {command: 0x0E}}
    ends_with_picture: true
    name: Freeze picture
    section: everyday
    icon: mdi:pause-box-outline
    evidence: sibling

  brightness:
    {kind: number, read: 0x36, write: 0x35, min: 0, max: 100,
     harmless: true, section: picture, icon: "mdi:brightness-6", evidence: sibling}
  contrast:
    {kind: number, read: 0x38, write: 0x37, min: 0, max: 100,
     harmless: true, section: picture, category: config, icon: "mdi:contrast-circle", evidence: sibling}
  aspect_ratio:
    kind: select
    read: 0x32
    step: 0x17
    options: {Original: 0x00, "4:3": 0x01, "16:9": 0x02}
    harmless: true
    section: geometry
    category: config
    icon: mdi:aspect-ratio
    evidence: sibling

  eco_mode:
    kind: switch
    read: 0x83
    options: {"OFF": {value: 0x01, command: 0x2B}, "ON": {value: 0x00, command: 0x2A}}
    category: config
    icon: mdi:leaf
    enabled: true
    evidence: sibling
  keypad_lock:
    kind: switch
    read: 0x5D
    options: {"OFF": {value: [0x02, 0x00], command: 0x25}, "ON": {value: 0x01, command: 0x24}}
    category: config
    icon: mdi:lock
    evidence: sibling

  menu:
    {kind: button, write: 0x02, section: remote, category: config,
     icon: "mdi:menu", evidence: sibling}
  up:
    {kind: button, write: 0x03, name: Menu up, section: remote, category: config,
     icon: "mdi:chevron-up", evidence: sibling}
  down:
    {kind: button, write: 0x04, name: Menu down, section: remote, category: config,
     icon: "mdi:chevron-down", evidence: sibling}
  left:
    {kind: button, write: 0x05, name: Menu left, section: remote, category: config,
     icon: "mdi:chevron-left", evidence: sibling}
  right:
    {kind: button, write: 0x06, name: Menu right, section: remote, category: config,
     icon: "mdi:chevron-right", evidence: sibling}
  enter:
    {kind: button, write: 0x40, name: Menu enter, section: remote, category: config,
     icon: "mdi:keyboard-return", evidence: sibling}
  resync:
    {kind: button, write: 0x07, name: Auto adjust, section: remote, category: config,
     icon: "mdi:auto-fix", evidence: sibling}

  lamp_hours:
    {kind: sensor, read: 0x2F, encoding: u16, unit: h, device_class: duration, state_class: total_increasing,
     icon: "mdi:lightbulb-on-outline", example: 800, evidence: sibling}
