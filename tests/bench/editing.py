"""What editing in the console costs: the other displays' commands during a save, and memory."""

import json
import re
import threading
import time
import urllib.request
from typing import Any

from bench_rig import Bridge, Rig, heading, p50, row
from scale import fleet

from parts import PROGRAM, Simulator, eventually, free_port


def ask(port: int, route: str, body: Any = None, password: str = "") -> Any:
    method, path = route.split()
    data, headers = json.dumps(body).encode() if body else None, {"Authorization": f"Bearer {password}"}
    request = urllib.request.Request(f"http://127.0.0.1:{port}/api{path}", data, headers, method=method)
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request) as answer:
        return json.load(answer)


def first_run() -> None:
    with Rig() as rig:
        port = free_port()
        env = {"DELL2MQTT_WEB_LISTEN": f"127.0.0.1:{port}", "DELL2MQTT_STATE_DIR": str(rig.folder / "state")}
        bridge = rig.own(Bridge([PROGRAM, "run"], rig.folder / "bridge.log", port, env))
        code, password = eventually(lambda: re.findall(r"the code (\S+)", bridge.output()))[0], "long enough"
        ask(port, "PUT /configuration/password", {"password": password}, code)
        broker = {"server": f"127.0.0.1:{rig.broker.port}"}
        ask(port, "POST /configuration/mqtt/test", broker, password)
        ask(port, "PUT /configuration/mqtt", broker, password)
        address = rig.own(Simulator("7700fullhd", "--quiet", "--tcp", "0")).port
        ask(port, "POST /probe", {"port": address}, password)
        ask(port, "GET /models", None, password)
        ask(port, "PUT /configuration/displays/one", {"model": "7700fullhd", "port": address}, password)
        rig.client("dell2mqtt/one/availability").receive("availability", b"online")
        row("peak MB of a whole first run, with one display", f"{bridge.memory_mb():.1f}")


def saves(scale: float) -> None:
    """Commands follow each other without a pause, so each save meets one at its worst moment."""
    with Rig() as rig:
        port, displays = free_port(), fleet(rig, "d", 1000)
        rig.bridge(displays, port)
        monitor = next(id for id, display in displays.items() if display["model"] == "p4317q")
        other = list(displays)[-1]
        client = rig.client(f"dell2mqtt/{monitor}/brightness", f"dell2mqtt/{monitor}/contrast")
        client.drain(quiet=3)
        count = 0

        def command() -> float:
            nonlocal count
            count += 1
            topic = f"dell2mqtt/{monitor}/{('brightness', 'contrast')[count % 2]}"
            return client.time(f"{topic}/set", str(count % 101), topic, str(count % 101).encode())

        usual = p50([command() for _ in range(50)])
        slowest, took = [], []
        for sample in range(max(2, int(20 * scale))):
            saver = threading.Thread(
                target=ask, args=(port, f"PUT /configuration/displays/{other}", {"name": str(sample)})
            )
            started = time.perf_counter()
            saver.start()
            times = [command()]
            while saver.is_alive():
                times.append(command())
            took.append(time.perf_counter() - started)
            slowest.append(max(*times, command()))
        row("with 1000 displays: a save, median ms", f"{p50(took):.0f}")
        row("another display's command, median ms", f"{usual:.1f}")
        row(
            "its longest delay in a save: median and worst, ms",
            f"{p50(slowest) - usual:.1f}, {max(slowest) * 1000 - usual:.1f}",
        )


def costs(scale: float) -> None:
    heading("editing", "figure")
    first_run()
    saves(scale)
