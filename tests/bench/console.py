"""What the console costs: when it is off, on, open in a browser, and stalled on."""

import contextlib
import functools
import json
import random
import socket
import time
import urllib.request

from bench_rig import Bridge, Rig, heading, p50, p99, row
from scale import fleet

from browser import Browser
from parts import Simulator, eventually, free_port


def one_display(scale: float) -> None:
    """The four bridges run side by side, and get their commands in turn, so that all have the same noise."""
    heading("one p4317q", "share of a core", "peak MB", "command median, ms", "command p99, ms")
    with Rig() as rig:
        bridges: dict[str, Bridge] = {}
        pages = {"controls": "", "frames": "/diagnose"}
        for name in ("off", "on", *pages):
            port = free_port()
            display = {"model": "p4317q", "port": rig.own(Simulator("p4317q", "--quiet")).port}
            bridges[name] = rig.bridge({name: display}, None if name == "off" else port)
            if name in pages:
                (folder := rig.folder / name).mkdir()
                browser = rig.own(Browser(folder))
                browser.open(f"http://127.0.0.1:{port}/#/displays/{name}{pages[name]}")
                browser.expect("h2")
        client = rig.client("dell2mqtt/+/brightness")
        client.drain(quiet=4)

        before = {name: bridge.cpu_seconds() for name, bridge in bridges.items()}
        time.sleep(30 * scale)
        shares = {name: (bridge.cpu_seconds() - before[name]) / (30 * scale) for name, bridge in bridges.items()}
        times: dict[str, list[float]] = {name: [] for name in bridges}
        for sample in range(int(100 * scale)):
            # Commands that follow each other closely hold an open page's reads back.
            time.sleep(random.uniform(0.2, 0.6))
            for name in bridges:
                topic, value = f"dell2mqtt/{name}/brightness", str(sample % 40)
                times[name].append(client.time(f"{topic}/set", value, topic, value.encode()))
        for name, bridge in bridges.items():
            figures = (f"{figure:.1f}" for figure in (bridge.memory_mb(), p50(times[name]), p99(times[name])))
            row(f"a page open on its {name}" if name in pages else name, f"{shares[name]:.2%}", *figures)


def change_in_the_menu(scale: float) -> None:
    """From a change on the simulator to the slider's move, at the default poll rates."""
    heading("a change in the menu, until the page shows it", "median, s", "slowest, s")
    with Rig() as rig, contextlib.ExitStack() as stack:
        browser = rig.own(Browser(rig.folder))
        for model, count in (("7700fullhd", 1), ("p4317q", 1), ("p4317q", 8)):
            port, simulator, id = free_port(), rig.own(Simulator(model, "--quiet")), f"{model}_{count}"
            rig.bridge({id: {"model": model, "port": simulator.port}}, port)
            windows = [
                stack.enter_context(browser.window(f"http://127.0.0.1:{port}/#/displays/{id}")) for _ in range(count)
            ]
            times = []
            for sample in range(max(int(16 * scale), 2)):
                window, value = windows[sample % count], str(sample)
                window.expect("h2")
                time.sleep(random.uniform(0, 2))
                started = time.perf_counter()
                simulator.tell(f"set contrast {value}")
                eventually(functools.partial(window.value, "#setting-contrast"), value)
                times.append(time.perf_counter() - started)
            row(f"{model}, {count} open", f"{p50(times) / 1000:.1f}", f"{max(times):.1f}")
            stack.close()


def many_displays() -> None:
    heading("with 1000 displays", "figure")
    with Rig() as rig, contextlib.ExitStack() as connections:
        port = free_port()
        browser = rig.own(Browser(rig.folder))
        displays = fleet(rig, "d", 1000)
        bridge = rig.bridge(displays, port)
        time.sleep(2)
        resident = [bridge.memory_mb("VmRSS")]

        started = time.perf_counter()
        browser.open(f"http://127.0.0.1:{port}/")
        eventually(lambda: browser.run("document.querySelectorAll('tbody tr').length"), 1000)
        browser.drawn()
        row("from opening the page to all rows drawn", f"{time.perf_counter() - started:.1f} s")
        started = time.perf_counter()
        browser.type("[type=search]", "p4317q")
        browser.drawn()
        row("a search, drawn", f"{(time.perf_counter() - started) * 1000:.0f} ms")
        browser.type("[type=search]", " ")
        for what, selector in (("all selected", "thead input"), ("sorted by hours", ".by-hours button")):
            place = browser.place_of(selector)
            started = time.perf_counter()
            browser.click_at(*place)
            browser.drawn()
            row(f"{what}, drawn", f"{(time.perf_counter() - started) * 1000:.0f} ms")
        resident.append(bridge.memory_mb("VmRSS"))

        for _ in range(100):
            connection = connections.enter_context(socket.create_connection(("127.0.0.1", port)))
            connection.sendall(b"GET /api/displays HTTP/1.1\r\nHost: localhost\r\n\r\n")
        time.sleep(3)
        resident.append(bridge.memory_mb("VmRSS"))
        row(
            "resident MB before, with the page, and with 100 stalled readers", ", ".join(f"{mb:.1f}" for mb in resident)
        )

        connections.close()
        browser.open("about:blank")
        # Two keys in turn, since a run of commands for one is a single entry.
        for turn in range(50):
            body = {"displays": list(displays), "scene": {("contrast", "brightness")[turn % 2]: turn}}
            urllib.request.urlopen(f"http://127.0.0.1:{port}/api/set", json.dumps(body).encode()).read()
        row("resident MB with 50 commands in each display's activity", f"{bridge.memory_mb('VmRSS'):.0f}")


def costs(scale: float) -> None:
    one_display(scale)
    print()
    change_in_the_menu(scale)
    print()
    many_displays()
