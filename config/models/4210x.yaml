name: 4210X
extends: 1610hd

settings:
  sharpness:
    {kind: number, read: 0x3E, write: 0x3D, min: 0, max: 31, section: picture, category: config,
     harmless: true, icon: "mdi:image-filter-center-focus", evidence: sibling,
     note: "The write is documented, and the read is the family's."}
  v_sync_polarity:
    {kind: sensor, read: 0x5C, options: {Negative: 0x01, Positive: 0x02}, name: Vertical sync polarity,
     icon: "mdi:square-wave", enabled: false, evidence: document}
