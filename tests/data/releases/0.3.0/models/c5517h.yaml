name: C5517H
note: >-
  Dell's document was read through the machine transcription in the AI4AV catalog
  (github.com/vesalaasanen/ai4av, ODbL).
extends: p5524q

evidence:
  document: [source, sharpness, color_preset, gain_red, gain_green, gain_blue, auto_source, osd_language,
             osd_transparency, osd_timer, keypad_lock, ddc_ci, lcd_conditioning, reset_power, reset_color,
             reset_osd, factory_reset, backlight_hours, serial_number, firmware]

settings:
  standby: null
  source: {options: {HDMI 1: 0x1, HDMI 2: 0x2, DP: 0x8, VGA: 0x40}, note: null}
  color_preset: {options: {Standard: 0x1, Multimedia: 0x2, Color temperature: 0x20, Custom: 0x80}}
  volume: null
  mute: null
  audio_source: null
  reset_audio: null
