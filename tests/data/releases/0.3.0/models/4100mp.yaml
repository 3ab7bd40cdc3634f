name: 4100MP
note: >-
  Dell's table survives up to code 2E. Units from before September 2004 send no replies, so the bridge can't drive
  them.
extends: 5100mp

evidence:
  sibling: [power, status, lamp_hours, firmware]

settings:
  power: {note: "Both commands are documented, and the read is the family's."}
  source:
    options:
      VGA-A: {command: 0x19}
      VGA YPbPr: {command: 0x1A}
      VGA YCbCr: {command: 0x1B}
      M1 Analog: {command: 0x1C}
      M1 Digital: {command: 0x1D}
      M1 YPbPr: {command: 0x1E}
      M1 YCbCr: {command: 0x1F}
      Component: {command: 0x20}
      Component YCbCr: {command: 0x21}
      S-Video: {command: 0x22}
      Composite: {command: 0x23}
      Card Reader: {command: 0x24}
      Wireless Display: {command: 0x25}
  lamp_hours: {lead: 0x2F}
  enter: null
  card_preview:
    {kind: button, write: 0x26, name: Card reader preview, section: remote, category: config, icon: "mdi:view-grid",
     evidence: document}
  card_slide_show:
    {kind: button, write: 0x27, name: Card reader slide show, section: remote, category: config,
     icon: "mdi:play-box-multiple", evidence: document}
  card_normal:
    {kind: button, write: 0x28, name: Card reader normal view, section: remote, category: config, icon: "mdi:image",
     evidence: document}
  card_rotate:
    {kind: button, write: 0x29, name: Card reader rotate, section: remote, category: config,
     icon: "mdi:rotate-right", evidence: document}
