name: C7017T
note: >-
  Dell's document was read through the machine transcription in the AI4AV catalog
  (github.com/vesalaasanen/ai4av, ODbL). It gives no ranges, so those are the family's.
extends: p5524q
protocol: ddc
cable: a crossed (null-modem) cable

evidence:
  document: [standby, source, volume, mute, sharpness, color_preset, gain_red, gain_green, gain_blue, audio_source,
             auto_source, osd_language, osd_timer, keypad_lock, lcd_conditioning, reset_power, reset_color,
             reset_osd, reset_audio, factory_reset, serial_number, firmware]
  inferred: [backlight_hours]

settings:
  source:
    {mask: null, encoding: u32be, options: {HDMI 1: 0x1, HDMI 2: 0x2, HDMI 3: 0x4, DP: 0x8, VGA: 0x40}, note: null}
  color_preset: {mask: null, encoding: u32be, options: {Standard: 0x1, Custom: 0x80, Warm: 0x400}}
  gain_red: &gain
    {kind: sensor, read: 0x49, write: null, category: diagnostic, note: Dell's layout of the write wasn't legible.}
  gain_green: *gain
  gain_blue: *gain
  response_time:
    {kind: select, read: 0x35, write: 0x35, options: {Normal: 0x00, Fast: 0x01}, harmless: true, section: picture,
     category: config, icon: "mdi:speedometer", evidence: document}
  audio_source: {note: null}
  lcd_conditioning: {read: 0xA4, write: 0xA4}
  backlight_hours: {encoding: u16be, note: "The code is documented. Big-endian is assumed, as in its other numbers."}
  color_temperature: null
  osd_transparency: null
  ddc_ci: null
