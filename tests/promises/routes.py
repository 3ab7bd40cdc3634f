"""Asks each route of the console's API."""

from pathlib import Path

from api import DISPLAY, PASSWORD, Client
from page import PageBridge

from parts import PROGRAM, Service, eventually, free_port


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
    mixed = {"displays": [DISPLAY], "scene": {"brightness": 66, "nonsense": 1}}
    client.note("POST /preview", mixed)
    client.note("POST /set", mixed | {"skip": True, "batch": {"id": "1"}}, "skipping")
    client.note("GET /displays/<id>/activity")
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


def ask_as_a_button_box(client: Client) -> None:
    client.note("PUT /displays/<id>/values/brightness", 64)
    client.note("POST /displays/<id>/values/brightness", 1000, "out of range")
    client.note("POST /groups/<group>/values/brightness", 65)
    client.note("GET /displays/<id>/values/power")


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


def ask_editing(first: PageBridge) -> None:
    client = first.client
    for path in ("configuration", "configuration.yaml", "models", "log"):
        client.note(f"GET /{path}")
    client.note("POST /configuration/mqtt/test", {"server": first.server})
    client.note("POST /configuration/mqtt/test", {"server": f"127.0.0.1:{free_port()}"}, "no broker")
    client.note("POST /esphome/ports", {"port": f"esphome://127.0.0.1:{free_port()}"})
    client.note("POST /configuration/reload")
    client.note("DELETE /left_behind/<id>", case="no such display")
    client.note("GET /log", case="with the token", password=client.note("POST /configuration/token")["token"])
    client.note("DELETE /configuration/token")
    client.note("PUT /configuration/displays/<id>", {**first.display, "model": "none"}, "no such model")
    client.note("PUT /configuration/displays/<id>", {**first.display, "port": "/etc/passwd"}, "a path")
    client.headers["If-None-Match"] = "*"
    client.note("PUT /configuration/displays/<id>", first.display, "id in use")
    del client.headers["If-None-Match"]
    client.note("DELETE /configuration/displays/<id>")


def routes(folder: Path) -> list[str]:
    """Asks the demo, as only that lists a simulated port to probe."""
    client = Client(free_port())
    command = [str(PROGRAM), "demo", "--broker-port", "0", "--web-port", str(client.port)]
    demo = Service(command, folder / "demo.log", client.port, {"DELL2MQTT_WEB_PASSWORD": PASSWORD})
    try:
        for ask in (ask_displays, ask_as_the_page, ask_as_a_button_box, ask_verify, ask_set_up):
            ask(client)
    finally:
        demo.stop()
    with PageBridge(folder) as first:
        first.set_up()
        ask_editing(first)
    return sorted(client.lines | first.client.lines)
