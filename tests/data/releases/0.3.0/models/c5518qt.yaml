name: C5518QT
extends: p5524q
cable: a crossed (null-modem) cable

evidence:
  driver: [power, status, standby, source, volume, mute, audio_source, brightness, aspect_ratio, power_led,
           keypad_lock]
  sibling: [contrast, color_format, power_usb]

settings:
  source: {options: {HDMI 1: 0x1, HDMI 2: 0x2, HDMI 3: 0x4, HDMI 4: 0x400, DP: 0x8, VGA: 0x40}, note: null}
  audio_source: {note: null}
  color_preset: null
  color_temperature: null
  gain_red: null
  gain_green: null
  gain_blue: null
  ddc_ci: null
  lcd_conditioning: null
