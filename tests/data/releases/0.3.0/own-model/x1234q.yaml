name: X1234Q
extends: generic-monitor
evidence:
  document: [power, status, source]
settings:
  source:
    options: {HDMI 1: 0x1, HDMI 2: 0x2, DP: 0x8}
  volume: {kind: number, read: 0xB0, write: 0xB0, min: 0, max: 100, poll: fast, section: everyday, evidence: sibling}
  standby: null
