"""A bridge with no file, which is set up as the page does it."""

import contextlib
import json
import re
from pathlib import Path

from api import PASSWORD, Client

from parts import PROGRAM, Service, Simulator, eventually, free_port, mosquitto


class PageBridge(contextlib.ExitStack[None]):
    def __init__(self, folder: Path) -> None:
        """It starts from what is in `folder`/state."""
        super().__init__()
        self.folder, self.state, self.client = folder, folder / "state", Client(free_port())
        self.env = {"DELL2MQTT_WEB_LISTEN": f"127.0.0.1:{self.client.port}", "DELL2MQTT_STATE_DIR": str(self.state)}
        self.server = f"127.0.0.1:{self.enter_context(contextlib.closing(mosquitto(folder))).port}"
        simulator = self.enter_context(contextlib.closing(Simulator("p5524q", "--tcp", "0")))
        self.display = {"model": "p5524q", "port": simulator.port, "name": "Büro", "groups": ["all"]}

    def start(self) -> Service:
        bridge = Service([PROGRAM, "run"], self.folder / "page.log", self.client.port, self.env)
        return self.enter_context(contextlib.closing(bridge))

    def set_up(self) -> None:
        bridge = self.start()
        code = eventually(lambda: re.findall(r"give the code (\S+)", bridge.output()))[0]
        self.client.note("PUT /configuration/password", {"password": PASSWORD}, password=code)
        self.client.note("PUT /configuration/mqtt", {"server": self.server, "username": "bridge", "password": "old"})
        self.client.note("PUT /configuration/homeassistant", {"discovery_prefix": "ha"})
        self.client.note("PUT /configuration/displays/<id>", self.display)
        eventually(lambda: self.client.look("GET /changes")["bridge"]["broker"]["connected"])

    def sign_in(self) -> str:
        token: str = self.client.fetch("POST /session", {"password": PASSWORD}, password="")[2]["session"]
        eventually((self.state / "sessions.json").exists)
        return token

    def start_from_record(self) -> None:
        """The ports in the record were free only then, so today's broker and display stand in for them."""
        saved = json.loads((self.state / "saved.json").read_text())
        saved["mqtt"]["server"] = self.server
        for display in saved["displays"].values():
            display["port"] = self.display["port"]
        (self.state / "saved.json").write_text(json.dumps(saved))
        self.start()
