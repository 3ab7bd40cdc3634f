esphome: {name: no-proxy}
host:
mdns: {disabled: true}
logger:
api: {port: 6055, reboot_timeout: 0s}
