"""A QEMU guest with no network, driven through a root shell on its second serial port."""

import base64
import json
import os
import re
import shlex
import socket
from pathlib import Path

from parts import ROOT, Service, eventually

MANUAL = (ROOT / "docs/installing.md").read_text()


def section(heading):
    return MANUAL.split(f"\n## {heading}\n")[1].split("\n## ")[0]


def block(heading, number=0):
    """The commands under this heading of the manual."""
    return re.findall(r"```sh\n(.*?)```", section(heading), re.DOTALL)[number]


def cell(heading, row):
    """The first code in the table's row that starts so."""
    return re.findall(rf"^\| \[?{re.escape(row)}[^|]*\|[^`]*`([^`]*)`", section(heading), re.MULTILINE)[0]


class Guest:
    """Its disk is a copy that goes with it. `port` is the pty behind its USB adapter."""

    def __init__(self, folder, port):
        root = Path(os.environ["GUEST_ROOT"])
        options = f"""
            -accel tcg -smp 2 -m 2048 -display none -nic none -snapshot
            -kernel {root}/vmlinuz -initrd {root}/initrd.img -drive file={os.environ["GUEST_DISK"]},format=raw,if=virtio
            -append 'root=/dev/vda rw console=ttyS0 systemd.debug_shell=ttyS1'
            -serial file:console.log -serial unix:shell,server=on
            -device qemu-xhci -chardev serial,id=display,path={port}
            -device usb-serial,chardev=display,always-plugged=on
        """
        self.qemu = Service(["qemu-system-x86_64", *shlex.split(options)], folder / "qemu.log")
        self.shell = socket.socket(socket.AF_UNIX)
        eventually(lambda: self.shell.connect_ex(str(folder / "shell")), 0)
        self.shell.settimeout(900)
        self._read_until(rb"[#$] $")
        self.shell.sendall(b"stty -echo -icanon; exec sh\n")
        self._read_until(rb"\n.*# $")
        # That file keeps services from starting while the root is made.
        self.run("sudo rm /usr/sbin/policy-rc.d; sudo systemctl is-system-running --wait; sudo udevadm settle")
        self.login = ""

    def _read_until(self, pattern):
        heard = b""
        while not (found := re.search(pattern, heard, re.DOTALL)):
            more = self.shell.recv(65536)
            assert more, self.qemu.output()
            heard += more
        return found

    def attempt(self, script):
        """As the machine's owner, in their home. Gives the exit status and the output."""
        encoded = base64.b64encode(script.encode()).decode()
        command = f'runuser -l owner -s /bin/bash -c "$(echo {encoded} | base64 -d)" </dev/null 2>&1 | cat'
        self.shell.sendall(f'echo "<<<"; bash -o pipefail -c {shlex.quote(command)}; echo ">>>$?."\n'.encode())
        output, status = self._read_until(rb"<<<\r\n(.*)>>>(\d+)\.").groups()
        return int(status), output.decode(errors="replace").replace("\r", "").strip()

    def run(self, script):
        status, output = self.attempt(script)
        assert status == 0, f"{script}\n{output}"
        return output

    def paste(self, commands, folder="."):
        return self.run(f"set -eo pipefail; cd {folder}; export SUDO_EDITOR=true\n{commands}")

    def write(self, path, text):
        self.run(f"printf %s {shlex.quote(text)} | sudo tee {path}")

    def expect(self, topic, payload):
        # mosquitto_sub's own time limit can hang it on a slow machine.
        look = f"timeout --signal KILL 5 mosquitto_sub {self.login} -t {topic} -C 1"
        eventually(lambda: self.attempt(look)[1], payload, 180)

    def expect_command(self, display, simulator, brightness):
        self.expect(f"dell2mqtt/{display}/availability", "online")
        result = self.run(f"mosquitto_rr {self.login} -t dell2mqtt/{display}/brightness/set -m {brightness} -e r -W 60")
        assert json.loads(result)["status"] == "ok"
        assert simulator.state()["brightness"] == brightness

    def ask(self, route, password, body=None):
        """The console, at an address of this machine that isn't its usual loopback one."""
        method, path = route.split()
        options = ["-X", method, "-H", f"Authorization: Bearer {password}", *(["-d", json.dumps(body)] if body else [])]
        return json.loads(self.run(shlex.join(["curl", "-sS", *options, f"http://127.0.0.9:8232/api{path}"])))

    def set_up(self, code, password, display):
        """The first run, with the requests that the page makes."""
        assert self.ask("GET /displays", "")["wants"] == "code"
        assert self.ask("PUT /configuration/password", code, {"password": password}) == {"status": "ok"}
        if not self.ask("GET /changes", password)["bridge"]["broker"]["server"]:
            assert self.ask("POST /configuration/mqtt/test", password, {"server": "localhost"})["status"] == "ok"
            assert self.ask("PUT /configuration/mqtt", password, {"server": "localhost"}) == {"status": "ok"}
        (port,) = [port["port"] for port in self.ask("GET /ports", password) if port["device"] == "/dev/ttyUSB0"]
        keys = self.ask("POST /probe", password, {"port": port})["display"]
        del keys["id"]
        assert self.ask(f"PUT /configuration/displays/{display}", password, keys) == {"status": "ok"}

    def expect_replugging(self, display, simulator):
        self.write("/sys/bus/usb/devices/1-1/authorized", "0")
        self.expect(f"dell2mqtt/{display}/availability", "offline")
        assert "unplugged" in self.run(f"mosquitto_sub {self.login} -t dell2mqtt/{display}/connection -C 1")
        self.write("/sys/bus/usb/devices/1-1/authorized", "1")
        self.expect_command(display, simulator, 33)

    def close(self):
        self.shell.close()
        self.qemu.close()
