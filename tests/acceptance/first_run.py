"""A bridge that starts in an empty folder."""

import contextlib
import http.client
import json
import re
import subprocess

from parts import PROGRAM, Service, Simulator, Watcher, eventually, free_port, mosquitto

PASSWORD = "pä55 word"
LOGIN = ("bridge", 'se"cret #1')


class FirstRun(contextlib.ExitStack):
    def __init__(self, folder, file=None):
        """`file` is the user's own configuration, if there is one."""
        super().__init__()
        self.folder, self.port, self.file = folder, free_port(), folder / "dell2mqtt.yaml"
        self.url, self.saved = f"http://127.0.0.1:{self.port}/", folder / "state/saved.json"
        self.env = {"DELL2MQTT_FIRST_RUN_LISTEN": f"127.0.0.1:{self.port}"}
        self.env["DELL2MQTT_STATE_DIR"] = str(self.saved.parent)
        self.password = ""
        if file:
            self.write_file(file)

    def __enter__(self):
        super().__enter__()
        self.bridge = self.own(Service([PROGRAM, "run"], self.folder / "bridge.log", self.port, self.env))
        # Under the sanitizers, a clean end also means no leak.
        self.callback(lambda: eventually(self.bridge.stop, 0, patience=0))
        return self

    def own(self, part):
        self.callback(part.close)
        return part

    def write_file(self, keys):
        web = {"listen": f"127.0.0.1:{self.port}", **keys.get("web", {})}
        self.file.write_text(json.dumps({**keys, "web": web}, indent=1))

    def code(self):
        return eventually(lambda: re.findall(r"give the code (\S+)", self.bridge.output()))[-1]

    def add_broker(self, name, login=None, more=""):
        """Gives it, with a `watcher` and the `keys` that name it. `more` is further lines of its configuration."""
        (folder := self.folder / name).mkdir()
        if login:
            subprocess.run(["mosquitto_passwd", "-c", "-b", folder / "users", *login], check=True)
        access = f"password_file {folder}/users" if login else "allow_anonymous true"
        broker = self.own(mosquitto(folder, f"{access}\n{more}"))
        broker.watcher = self.own(Watcher(broker.port, login=login))
        broker.keys = {"server": f"127.0.0.1:{broker.port}"}
        if login:
            broker.keys |= {"username": login[0], "password": login[1]}
        return broker

    def simulate(self, model, *options):
        return self.own(Simulator(model, "--tcp", "0", "--warm-up", "1", "--cool-down", "1", *options))

    def ask(self, route, body=None, **headers):
        """Gives the status and the content."""
        method, path = route.split()
        headers = {name.replace("_", "-"): value for name, value in headers.items()}
        if self.password:
            headers["Authorization"] = f"Bearer {self.password}".encode()
        with contextlib.closing(http.client.HTTPConnection("127.0.0.1", self.port, timeout=90)) as connection:
            connection.request(method, "/api" + path, None if body is None else json.dumps(body), headers)
            answer = connection.getresponse()
            text = answer.read().decode()
        return answer.status, json.loads(text) if answer.headers.get_content_type() == "application/json" else text

    def do(self, route, body=None):
        status, content = self.ask(route, body)
        assert status == 200, content
        return content

    def claim(self):
        self.password = self.code()
        self.do("PUT /configuration/password", {"password": PASSWORD})
        self.password = PASSWORD

    def add(self, id, model, *options, **keys):
        simulator = self.simulate(model, *options)
        self.do(f"PUT /configuration/displays/{id}", {"model": model, "port": simulator.port, **keys})
        return simulator

    def command(self, *arguments):
        return subprocess.run(
            [PROGRAM, *arguments], cwd=self.folder, env=self.bridge.env, capture_output=True, text=True
        )


def retained(broker, topic="#"):
    look = ["mosquitto_sub", "-p", str(broker.port), "-t", topic, "-F", "%t", "--retained-only", "-W", "1"]
    login = ["-u", broker.keys["username"], "-P", broker.keys["password"]] if "username" in broker.keys else []
    return subprocess.run([*look, *login], capture_output=True, text=True).stdout.split()
