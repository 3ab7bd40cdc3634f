"""What the console's API answers: a line for each field, with the route, the HTTP status and the field's type."""

import contextlib
import http.client
import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from parts import PROGRAM, Service, eventually, free_port

PASSWORD = "promised"
DISPLAY, GROUP = "demo_desk", "demo_all"
TYPES = {dict: "object", list: "array", str: "string", bool: "boolean", int: "number", float: "number"}
# A client branches on these words, so a line has the word in place of its type.
WORDS = (".status", ".code", ".state", ".availability")
# These have an entry for each setting, and offer.txt has the settings.
BY_SETTING = (".state", ".settings", ".waiting")


def fields(value: Any, path: str = "") -> Iterator[str]:
    is_word = isinstance(value, str) and path.endswith(WORDS)
    yield f"{path or '.'} {json.dumps(value) if is_word else TYPES.get(type(value), 'null')}"
    if isinstance(value, list):
        for element in value:
            yield from fields(element, f"{path}[]")
    elif isinstance(value, dict):
        for key, entry in value.items():
            name = "<key>" if path.endswith(BY_SETTING) else "<id>" if key.startswith("demo_") else key
            yield from fields(entry, f"{path}.{name}")


class Client:
    def __init__(self, port: int) -> None:
        self.port = port
        self.lines: set[str] = set()
        self.names = {"id": DISPLAY, "group": GROUP, "model": "p4317q"}
        self.headers: dict[str, str] = {}

    def fetch(self, route: str, body: Any = None, password: str = PASSWORD, since: int = 0) -> tuple[int, str, Any]:
        """Takes a route as docs/console.md writes it, and gives the answer's status, type and content."""
        method, path = route.split()
        for name, value in {**self.names, "revision": since, "number": since}.items():
            path = path.replace(f"<{name}>", str(value))
        headers = self.headers | ({"Authorization": f"Bearer {password}"} if password else {})
        with contextlib.closing(http.client.HTTPConnection("127.0.0.1", self.port, timeout=90)) as connection:
            connection.request(method, f"/api{path}", None if body is None else json.dumps(body), headers)
            answer = connection.getresponse()
            kind, text = answer.headers.get_content_type(), answer.read().decode()
        return answer.status, kind, json.loads(text) if kind == "application/json" else text

    def look(self, route: str) -> Any:
        return self.fetch(route)[2]

    def note(self, route: str, body: Any = None, case: str = "", **options: Any) -> Any:
        status, kind, content = self.fetch(route, body, **options)
        start = f"{route} ({case}) {status}" if case else f"{route} {status}"
        self.lines |= {f"{start} {line}" for line in (f"type {kind}", *fields(content))}
        return content


def ask_displays(client: Client) -> None:
    eventually(lambda: {display["availability"] for display in client.look("GET /displays").values()}, {"online"})
    revision = client.look("GET /changes")["revision"]
    client.look("GET /displays/<id>/frames")
    client.note("POST /displays/<id>/set", {"brightness": 61})
    client.note("POST /displays/<id>/set", {"brightness": 1000}, "out of range")
    client.note("POST /groups/<group>/set", {"brightness": 62})
    client.note("GET /changes")
    client.note("GET /changes?since=<revision>", since=revision)
    client.note("GET /displays/<id>/frames?since=<number>")
    client.note("GET /displays")
    client.note("GET /displays/<id>")
    client.note("POST /displays/<id>/get")
    client.note("GET /displays", case="no password", password="")
    client.note("GET /displays/nobody")


def ask_as_the_page(client: Client) -> None:
    client.note("POST /set", {"displays": [DISPLAY], "scene": {"brightness": 63}})
    client.note("POST /displays/<id>/watch")
    client.note("GET /models/<model>")
    client.note("GET /displays/<id>/backup")
    client.headers["Prefer"] = "respond-async"
    client.names["ticket"] = client.note("GET /displays/<id>/backup", case="not waiting")["ticket"]
    del client.headers["Prefer"]
    eventually(lambda: client.look("GET /tickets")["waiting"], [])
    client.note("GET /tickets")
    client.note("GET /tickets/<ticket>")
    client.headers["Dell2mqtt-Session"] = client.note("POST /session", {"password": PASSWORD}, password="")["session"]
    client.note("DELETE /session", password="")
    client.note("GET /displays", case="signed out", password="")
    del client.headers["Dell2mqtt-Session"]


def ask_verify(client: Client) -> None:
    client.note("GET /displays/<id>/verify", case="before")
    client.note("GET /displays/<id>/report", case="before")
    client.note("POST /displays/<id>/verify", {"write": 1}, "not a boolean")
    client.note("POST /displays/<id>/verify", {"write": False, "power": False})
    eventually(lambda: client.look("GET /displays/<id>/verify")["state"], "done")
    client.note("GET /displays/<id>/verify")
    client.note("GET /displays/<id>/report")
    client.note("DELETE /displays/<id>/verify")


def ask_set_up(client: Client) -> None:
    ports = {port["display"]: port["port"] for port in client.note("GET /ports")}
    client.note("POST /probe", {"port": ports[None]})
    client.note("POST /probe", {"port": ports[DISPLAY]}, "in use")
    client.note("POST /probe", {}, "no port")
    client.note("GET /homeassistant/dashboard.yaml")
    client.note("GET /homeassistant/package.yaml")


def routes(folder: Path) -> list[str]:
    """Asks the demo, as only that lists a simulated port to probe."""
    client = Client(free_port())
    command = [str(PROGRAM), "demo", "--broker-port", "0", "--web-port", str(client.port)]
    demo = Service(command, folder / "demo.log", client.port, {"DELL2MQTT_WEB_PASSWORD": PASSWORD})
    try:
        for ask in (ask_displays, ask_as_the_page, ask_verify, ask_set_up):
            ask(client)
    finally:
        demo.stop()
    return sorted(client.lines)
