name: "4350"
note: Only some pages of Dell's document survive. The rows that they lack are the family's.
extends: "4220"

crcs:
  0x6F: [0x2A7E, 0xDA9A]
  0x81: [0x66FE, 0x961A]
  0x82: [0x67BE, 0x975A]
  0x87: [0x647E, 0x949A]

evidence:
  sibling: [menu, saturation, password, change_password]

settings:
  volume: {max: 32, note: "Dell prints the highest value as 20 in hexadecimal, perhaps for the family's 20."}
  sharpness: {note: null}
  eco_mode:
    options: {"OFF": {value: [0x01, 0x02], command: 0x2B}, "ON": {value: 0x00, command: 0x2A}}
    note: OFF in the Dynamic mode too, for which no command is known.
  power_saving:
    options: {"Off": 0, 5 min: 5, 10 min: 10, 15 min: 15, 20 min: 20, 25 min: 25, 30 min: 30, 35 min: 35,
              40 min: 40, 45 min: 45, 50 min: 50, 55 min: 55, 60 min: 60, 65 min: 65, 70 min: 70, 75 min: 75,
              80 min: 80, 85 min: 85, 90 min: 90, 95 min: 95, 100 min: 100, 105 min: 105, 110 min: 110,
              115 min: 115, 120 min: 120}
  speaker: {kind: switch, write: 0x87, section: sound, category: config, icon: "mdi:speaker", evidence: document}
  password_delete:
    {kind: button, write: 0x86, guarded: true, category: config, icon: "mdi:lock-remove", evidence: document}
