"""A real Home Assistant on loopback, driven through its REST and WebSocket APIs."""

import json
import os
import urllib.error
import urllib.parse
import urllib.request

import websocket

from parts import Service, eventually, free_port

CONFIGURATION = """
homeassistant:
  name: Home
  country: GB
  time_zone: UTC
  packages:
    dell2mqtt: !include package.yaml
http: {{server_host: 127.0.0.1, server_port: {port}}}
api:
config:
logger: {{default: warning}}
recorder:
conversation:
alexa: {{smart_home: }}
lovelace:
  dashboards:
    dell-displays: {{mode: yaml, title: Displays, icon: "mdi:projector", filename: dashboard.yaml}}
input_boolean:
  someone_there: {{initial: true}}
  lights_dimmed:
automation: !include automations.yaml
script: !include scripts.yaml
scene: !include scenes.yaml
"""


class HomeAssistant(Service):
    def __init__(self, folder, broker_port):
        port = free_port()
        self.folder, self.url, self.tokens = folder, f"http://127.0.0.1:{port}", None
        (folder / "configuration.yaml").write_text(CONFIGURATION.format(port=port))
        for name, empty in (("automations", "[]"), ("scripts", "{}"), ("scenes", "[]")):
            (folder / f"{name}.yaml").write_text(empty)
        # The steps after the first would add integrations that use the internet.
        done = {"version": 4, "key": "onboarding", "data": {"done": ["core_config", "analytics", "integration"]}}
        (folder / ".storage").mkdir()
        (folder / ".storage/onboarding").write_text(json.dumps(done))
        super().__init__([os.environ["HASS"], "-c", folder, "--skip-pip"], folder / "output.log", port)
        try:
            self._sign_up()
            self.await_running()
            self._keep_loopback()
            self._add_broker(broker_port)
        except BaseException:
            print(self.output())
            self.close()
            raise

    def request(self, path, body=None, form=None):
        data = urllib.parse.urlencode(form) if form else None if body is None else json.dumps(body)
        headers = {"Authorization": "Bearer " + self.tokens["access_token"]} if self.tokens else {}
        request = urllib.request.Request(self.url + path, data and data.encode(), headers)
        with urllib.request.urlopen(request, timeout=60) as response:
            return json.load(response)

    def try_request(self, path, body=None):
        try:
            return self.request(path, body)
        except urllib.error.URLError:
            return {}

    def answer(self, kind, token=None, **fields):
        socket = websocket.create_connection(self.url.replace("http", "ws") + "/api/websocket", timeout=60)
        for message in (
            {"type": "auth", "access_token": token or self.tokens["access_token"]},
            {"id": 1, "type": kind, **fields},
        ):
            socket.recv()
            socket.send(json.dumps(message))
        answer = json.loads(socket.recv())
        socket.close()
        return answer

    def ask(self, kind, **fields):
        answer = self.answer(kind, **fields)
        assert answer["success"], answer
        return answer["result"]

    def _sign_up(self):
        client = {"client_id": self.url + "/"}
        user = {"name": "Owner", "username": "owner", "password": "only-for-this-test", "language": "en", **client}
        code = eventually(lambda: self.try_request("/api/onboarding/users", user))["auth_code"]
        self.tokens = self.request("/auth/token", form={"grant_type": "authorization_code", "code": code, **client})

    def add_guest(self):
        """The token of a user who is no administrator."""
        user = self.ask("config/auth/create", name="Guest", group_ids=["system-users"])["user"]
        login = {"username": "guest", "password": "only-for-this-test"}
        self.ask("config/auth_provider/homeassistant/create", user_id=user["id"], **login)
        client = {"client_id": self.url + "/"}
        flow = self.request(
            "/auth/login_flow", {"handler": ["homeassistant", None], "redirect_uri": self.url, **client}
        )
        code = self.request(f"/auth/login_flow/{flow['flow_id']}", {**login, **client})["result"]
        form = {"grant_type": "authorization_code", "code": code, **client}
        return self.request("/auth/token", form=form)["access_token"]

    def await_running(self):
        eventually(lambda: self.try_request("/api/config").get("state"), "RUNNING")
        self.version = tuple(int(part) for part in self.request("/api/config")["version"].split(".")[:2])

    def _keep_loopback(self):
        """From 2026.8 on, an http block is only a trial until it is promoted."""
        if self.version >= (2026, 8):
            self.ask("http/config/promote")

    def _add_broker(self, port):
        flow = self.request("/api/config/config_entries/flow", {"handler": "mqtt"})
        answer = {"broker": "127.0.0.1", "port": port}
        if any(field["name"] == "other_settings" for field in flow["data_schema"]):
            answer["other_settings"] = {"set_client_cert": False, "set_ca_cert": "off", "transport": "tcp"}
        assert self.request(f"/api/config/config_entries/flow/{flow['flow_id']}", answer)["type"] == "create_entry"

    def entity(self, entity_id):
        return self.try_request(f"/api/states/{entity_id}")

    def state(self, entity_id):
        return self.entity(entity_id).get("state")

    def attribute(self, entity_id, name):
        return self.entity(entity_id).get("attributes", {}).get(name)

    def states(self):
        return {entity["entity_id"]: entity["state"] for entity in self.request("/api/states")}

    def expect(self, entity_id, state):
        eventually(lambda: self.state(entity_id), state)

    def act(self, action, entity_id=None, **data):
        target = {"entity_id": entity_id} if entity_id else {}
        self.request("/api/services/" + action.replace(".", "/"), {**target, **data})

    def run(self, script, token=None, **variables):
        """Waits for a script's end. Returns its error, or None."""
        answer = self.answer("call_service", token, domain="script", service=script, service_data=variables)
        return None if answer["success"] else answer["error"]["message"]

    def say(self, text, **fields):
        """Gives Assist a sentence, and returns the kind of its answer."""
        return self.ask("conversation/process", text=text, **fields)["response"]["response_type"]

    def define(self, domain, content):
        """Replaces all automations, scripts or scenes."""
        (self.folder / f"{domain}s.yaml").write_text(json.dumps(content))
        self.act(f"{domain}.reload")

    def registry(self):
        return {entry["entity_id"]: entry for entry in self.ask("config/entity_registry/list")}

    def device_id(self, display):
        return self.registry()[f"switch.{display}_power"]["device_id"]
