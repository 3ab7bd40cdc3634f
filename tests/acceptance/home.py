"""Simulated displays, the bridge, Mosquitto and Home Assistant, wired together."""

import contextlib
import json
import shutil
import signal
import subprocess

from hass import HomeAssistant

from parts import PROGRAM, ROOT, Service, Simulator, Watcher, eventually, mosquitto


class Site(contextlib.ExitStack):
    """`displays` is that part of the bridge's configuration, and one with no port gets a simulator."""

    def __init__(self, folder, displays, bridge_id):
        super().__init__()
        self.folder, self.displays, self.bridge_id = folder, displays, bridge_id

    def own(self, part):
        self.callback(part.close)
        return part

    def start(self, broker_settings="", **settings):
        """`settings` are further keys of the configuration."""
        self.broker = self.own(mosquitto(self.folder, f"allow_anonymous true\n{broker_settings}"))
        self.watcher = self.own(Watcher(self.broker.port))
        self.simulators, displays = {}, {}
        for id, display in self.displays.items():
            displays[id] = {"poll": {"fast": 0.5, "slow": 2}, **display}
            if "port" in display:
                continue
            options = ("--link", self.folder / id, "--warm-up", "2", "--cool-down", "1")
            self.simulators[id] = self.own(Simulator(display["model"], *options))
            displays[id]["port"] = self.simulators[id].port
        self.file = self.folder / "dell2mqtt.yaml"
        server = {"server": f"127.0.0.1:{self.broker.port}"}
        self.config = {"mqtt": server, "bridge_id": self.bridge_id, "displays": displays, **settings}
        self.file.write_text(json.dumps(self.config))
        self.bridge = self.own(Service([PROGRAM, "run", "--config", self.file], self.folder / "bridge.log"))

    def reload(self):
        """After a change of `config`."""
        self.file.write_text(json.dumps(self.config))
        self.bridge.process.send_signal(signal.SIGHUP)

    def add_home_assistant(self):
        folder = self.folder / "homeassistant"
        subprocess.run([PROGRAM, "homeassistant", "--config", self.file, "--out", folder], check=True)
        shutil.copytree(ROOT / "homeassistant/blueprints", folder / "blueprints")
        self.hass = self.own(HomeAssistant(folder, self.broker.port))

    def components(self, display):
        payload = eventually(lambda: self.watcher.last[f"homeassistant/device/dell2mqtt_{display}/config"])
        return json.loads(payload)["components"]

    def expect_real(self, display, key, value):
        eventually(lambda: self.simulators[display].state()[key], value)

    def switch(self, display, status):
        """As with the remote. It waits until Home Assistant knows."""
        simulator, sensor = self.simulators[display], f"sensor.{display.replace('-', '_')}_status"
        # A power command that hasn't been confirmed yet would go on afterwards, and undo this.
        eventually(lambda: self.hass.state(sensor) == simulator.state()["status"])
        simulator.tell(f"set status {status}")
        self.hass.expect(sensor, status)
