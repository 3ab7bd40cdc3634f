# As a Connect AUX-2 names its ports, and a third one for uart_tcp. A UART's path must have exactly two parts.
esphome: {name: two-ports}
host:
mdns: {disabled: true}
logger:
api: {reboot_timeout: 0s}
uart:
  - {id: a, port: /mnt/a, baud_rate: 9600}
  - {id: b, port: /mnt/b, baud_rate: 19200}
  - {id: c, port: /mnt/c, baud_rate: 9600}
serial_proxy:
  - {uart_id: a, name: RS-232 Port 1, port_type: RS232}
  - {uart_id: b, name: RS-232 Port 2, port_type: RS232}
uart_tcp:
  - {uart_id: c, role: server, port: 6638}
