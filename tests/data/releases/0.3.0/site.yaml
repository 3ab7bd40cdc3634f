bridge_id: site
displays:
  cinema: {model: 7700fullhd, port: ./cinema, sources: {HDMI-A: Apple TV}, groups: [all], allow: [factory_reset]}
  desk: {model: p5524q, port: ./desk, name: Büro, area: Upstairs, groups: [all]}
