name: 5100MP
extends: 1800mp

settings:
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
      HDMI: {command: 0x50}
      BNC Analog: {command: 0x51}
      BNC YPbPr: {command: 0x52}
      BNC YCbCr: {command: 0x53}
    note: Dell calls the component input RCA.
  freeze:
    {kind: button, write: 0x0E, toggles: true, name: Freeze picture, section: everyday,
     icon: "mdi:pause-box-outline", evidence: document}
  pip:
    {kind: button, write: 0x15, toggles: true, name: PIP, section: windows, category: config,
     icon: "mdi:picture-in-picture-bottom-right-outline", evidence: document}
  pip_swap:
    {kind: button, write: 0x16, changes: source, name: PIP swap, section: windows, category: config,
     icon: "mdi:swap-horizontal", evidence: document}
