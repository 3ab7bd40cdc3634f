name: C5522QT
note: >-
  Dell's document was read through the machine transcription in the AI4AV catalog
  (github.com/vesalaasanen/ai4av, ODbL).
extends: p5524q
answers_to: [Dell C7520QT]  # The name in Dell's own example for this model.
cable: a straight cable, or failing that a crossed (null-modem) one
lan: true

evidence:
  document: [standby, source, volume, mute, sharpness, color_preset, gain_red, gain_green, gain_blue,
             auto_source, osd_language, osd_transparency, osd_timer, keypad_lock, ddc_ci, lcd_conditioning,
             reset_power, reset_color, reset_osd, reset_audio, factory_reset, backlight_hours, serial_number,
             firmware]

settings:
  source: {options: {HDMI 1: 0x1, HDMI 2: 0x2, HDMI 3: 0x4, HDMI 4: 0x400, DP: 0x8, USB-C: 0x1000}, note: null}
  color_preset: {options: {Standard: 0x1, Color temperature: 0x20, Custom: 0x80, ComfortView: 0x400}}
  aspect_ratio: {options: {"16:9": 0x00, Auto resize: 0x01, "4:3": 0x02, "1:1": 0x03, "5:4": 0x04}}
  audio_source: null
  reset_osd: {note: "The transcription gives it a data byte, probably in error. None is sent."}

  volume_up:
    {kind: button, write: [0xB3, 0x01], changes: volume, section: remote,
     category: config, icon: "mdi:volume-plus", evidence: document}
  volume_down:
    {kind: button, write: [0xB3, 0x00], changes: volume, section: remote,
     category: config, icon: "mdi:volume-minus", evidence: document}
  brightness_up:
    {kind: button, write: [0x35, 0x01], changes: brightness, section: remote,
     category: config, icon: "mdi:brightness-7", evidence: document}
  brightness_down:
    {kind: button, write: [0x35, 0x00], changes: brightness, section: remote,
     category: config, icon: "mdi:brightness-5", evidence: document}
  contrast_up:
    {kind: button, write: [0x36, 0x01], changes: contrast, section: remote,
     category: config, icon: "mdi:plus-circle-outline", evidence: document}
  contrast_down:
    {kind: button, write: [0x36, 0x00], changes: contrast, section: remote,
     category: config, icon: "mdi:minus-circle-outline", evidence: document}
  sharpness_up:
    {kind: button, write: [0x37, 0x01], changes: sharpness, section: remote,
     category: config, icon: "mdi:plus-box-outline", evidence: document}
  sharpness_down:
    {kind: button, write: [0x37, 0x00], changes: sharpness, section: remote,
     category: config, icon: "mdi:minus-box-outline", evidence: document}
