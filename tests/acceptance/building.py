"""Twenty meeting rooms on two bridges, with no Home Assistant. One room on each bridge is dead."""

import contextlib
import http.client
import json
import subprocess

from parts import PROGRAM, Service, Simulator, Watcher, eventually, free_port, mosquitto

PASSWORD, TOKEN = "the password", "the-token"
ROOMS = [f"room{number:02}" for number in range(1, 21)]
DEAD = ["room07", "room13"]
LIVE = [room for room in ROOMS if room not in DEAD]
NAMES = {"room02": '=HYPERLINK("x")', "room03": 'Café "3", \\left'}


class Building(contextlib.ExitStack):
    def __init__(self, folder):
        super().__init__()
        self.folder = folder
        self.broker = self.own(mosquitto(folder))
        self.watcher = self.own(Watcher(self.broker.port))
        self.simulators, self.bridges = {}, {}
        self.add_bridge("east", ROOMS[:10])
        self.add_bridge("west", ROOMS[10:])
        self.simulators["room13"].tell("unplug")
        for room in ROOMS:
            self.sees(f"{room}/availability", "offline" if room in DEAD else "online")

    def own(self, part):
        self.callback(part.close)
        return part

    def add_bridge(self, name, rooms):
        displays = {}
        for room in rooms:
            faults = ["--fault", "silent"] if room == "room07" else []
            options = ["--tcp", "0", "--warm-up", "1", "--cool-down", "0.5", *faults]
            self.simulators[room] = self.own(Simulator("1609wx", *options))
            displays[room] = {
                "model": "1609wx",
                "port": self.simulators[room].port,
                "name": NAMES.get(room),
                "area": name.title(),
                "groups": ["rooms", name, *(["live"] if room in LIVE else [])],
                "allow": ["factory_reset", "raw"],
                "scenes": {"Talk": {"power": "ON", "brightness": 71}, "Wipe": {"factory_reset": "PRESS"}},
            }
        port = free_port()
        web = {"listen": f"127.0.0.1:{port}", "password": PASSWORD, "token": TOKEN, "edit": True}
        config = {"mqtt": {"server": f"127.0.0.1:{self.broker.port}"}, "bridge_id": name, "web": web}
        (self.folder / f"{name}.yaml").write_text(json.dumps({**config, "displays": displays}))
        command = [PROGRAM, "run", "--config", f"{name}.yaml"]
        self.bridges[name] = self.own(Service(command, self.folder / f"{name}.log", port))
        self.sees(f"bridge/{name}/availability", "online")

    def sees(self, topic, payload):
        eventually(lambda: self.watcher.last[f"dell2mqtt/{topic}"], payload)

    def line(self, command, *words):
        """As typed on the machine of the east bridge."""
        return [PROGRAM, command, "--config", self.folder / "east.yaml", *words]

    def run(self, *words, input=None):
        return subprocess.run(self.line(*words), input=input, capture_output=True, text=True)

    def real(self, key, rooms=LIVE):
        return {self.simulators[room].state()[key] for room in rooms}

    def ask(self, route, body=None, secret=TOKEN, bridge="east", **headers):
        """Gives the status and the text."""
        with contextlib.closing(http.client.HTTPConnection("127.0.0.1", self.bridges[bridge].port, timeout=90)) as link:
            link.request(*route.split(), body, headers | ({"Authorization": f"Bearer {secret}"} if secret else {}))
            answer = link.getresponse()
            return answer.status, answer.read().decode()
