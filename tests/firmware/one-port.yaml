esphome: {name: one-port}
host:
mdns: {disabled: true}
logger:
api: {port: 6054, reboot_timeout: 0s}
uart: {id: a, port: /mnt/a, baud_rate: 9600}
serial_proxy:
  - {uart_id: a, name: Monitor, port_type: RS232}
