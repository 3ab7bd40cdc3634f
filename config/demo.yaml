# The displays of "dell2mqtt demo", which puts a simulated one behind each port.
bridge_id: demo
displays:
  demo_cinema:
    model: 7700fullhd
    port: /dev/demo1
    name: Cinema projector
    groups: [demo_all]
    scenes:
      Film: {power: ON, source: HDMI-A, video_mode: Movie, brightness: 30}
      Game: {power: ON, source: HDMI-B, video_mode: Bright}
  demo_classroom:
    model: 1609wx
    port: /dev/demo2
    name: Classroom projector
    groups: [demo_all]
  demo_desk:
    model: p4317q
    port: /dev/demo3
    name: Desk monitor
    groups: [demo_all]
    scenes:
      One window: {pip_mode: Off, source: DP}
      Side by side: {pip_mode: PBP 2 windows, window_1_source: DP, window_2_source: HDMI 1}
  demo_meeting_room:
    model: p5524q
    port: /dev/demo4
    name: Meeting room monitor
    groups: [demo_all]
