"""The processor time and memory of the bridge, with a hundred displays and with a thousand."""

import json
import signal
import subprocess
import time
from typing import Any

from bench_rig import Bridge, Client, Rig, heading, p50, row
from latency import record_frames

from parts import PROGRAM, Simulator, free_port

MODELS = ("7700fullhd", "p4317q", "1609wx", "p5524q")
Figures = dict[str, str]


def fleet(rig: Rig, prefix: str, count: int, *options: str) -> dict[str, Any]:
    """A quarter of each main model, on TCP."""
    displays = {}
    for model in MODELS:
        simulator = rig.own(Simulator(model, "--quiet", "--tcp", "0", "--count", str(count // len(MODELS)), *options))
        for index, port in enumerate(simulator.ports):
            displays[f"{prefix}{model}_{index}"] = {"model": model, "port": port, "groups": ["all"]}
    return displays


def dead_fleet(rig: Rig, count: int) -> dict[str, Any]:
    """Most take the connection and never answer. The rest refuse it."""
    displays = fleet(rig, "silent", count * 4 // 5, "--fault", "silent")
    while len(displays) < count:
        port = free_port()
        displays[f"refused{port}"] = {"model": MODELS[0], "port": f"tcp://127.0.0.1:{port}"}
    return {name: {**display, "groups": []} for name, display in displays.items()}


def group_times(client: Client, members: int) -> list[float]:
    times = []
    for value in range(7):
        time.sleep(0.7)
        started = time.perf_counter()
        client.paho.publish("dell2mqtt/all/brightness/set", str(value))
        for _ in range(members):
            assert json.loads(client.receive("result")) == {"status": "ok", "data": {"brightness": value}}
        times.append(time.perf_counter() - started)
    return times


def polling(rig: Rig, bridge: Bridge, seconds: float) -> tuple[float, float]:
    """Its share of a core, and its exchanges a second."""
    health = rig.client("dell2mqtt/bridge/+/health")
    health.receive("health")

    def requests() -> tuple[int, float]:
        health.drain()
        health.paho.publish(f"dell2mqtt/bridge/{bridge.id}/get", "")
        displays = json.loads(health.receive("health"))["displays"]
        return sum(display["requests"] for display in displays.values()), time.perf_counter()

    first, started = requests()
    share = bridge.share_of_core(seconds)
    last, ended = requests()
    return share, (last - first) / (ended - started)


def bare_polls(displays: dict[str, Any], reads: dict[str, bytes], rate: float, seconds: float) -> float:
    """The share of a core of a program that only makes as many exchanges, on the same simulators."""
    lines = [f"{d['port'].split(':')[-1]} {' '.join(map(str, reads[d['model']]))}\n" for d in displays.values()]
    command = [str(PROGRAM.with_name("bare_polls")), str(rate), str(seconds)]
    bare_rate, share = map(float, subprocess.check_output(command, input="".join(lines), text=True).split())
    assert abs(bare_rate / rate - 1) < 0.1, f"the baseline made {bare_rate:.0f} exchanges a second, not {rate:.0f}"
    return share


def under_pressure(rig: Rig, bridge: Bridge, name: str) -> Figures:
    client = rig.client(f"dell2mqtt/{name}/result", "dell2mqtt/bridge/+/availability")
    calm, busy = [], []
    for value in range(40):
        calm.append(client.time(f"dell2mqtt/{name}/brightness/set", str(value), "result"))
    for value in range(40):
        if value % 10 == 0:
            client.paho.publish("homeassistant/status", "online")
        busy.append(client.time(f"dell2mqtt/{name}/brightness/set", str(value), "result"))

    client.drain(quiet=2)
    client.paho.publish("homeassistant/status", "online")
    time.sleep(0.02)
    rig.broker.process.send_signal(signal.SIGSTOP)
    time.sleep(5)
    rig.broker.process.send_signal(signal.SIGCONT)
    return {
        "a monitor's command, median ms": f"{p50(calm):.1f}",
        "the same while all are announced again": f"{p50(busy):.1f}",
        "peak MB, with a broker that stalled for 5 s in that": f"{bridge.memory_mb():.1f}",
    }


def measure(count: int, dead: int, reads: dict[str, bytes], seconds: float) -> Figures:
    with Rig() as rig:
        displays = fleet(rig, "", count)
        others = dead_fleet(rig, dead) if dead else {}
        started = time.perf_counter()
        bridge = rig.bridge(displays | others)
        figures = {"start-up, s": f"{time.perf_counter() - started:.1f}"}
        figures["its processor time, s"] = f"{bridge.cpu_seconds():.2f}"
        time.sleep(4)
        share, rate = polling(rig, bridge, seconds)
        commands = {"a group's command, median ms": f"{p50(group_times(rig.client('dell2mqtt/+/result'), count)):.0f}"}
        commands |= under_pressure(rig, bridge, "p4317q_0")
        bridge.stop()
        bare = bare_polls(displays, reads, rate, seconds / 2)
    polls = {"exchanges a second": f"{rate:.0f}", "share of a core": f"{share:.2%}"}
    return figures | polls | {"the baseline's": f"{bare:.2%}", "ratio": f"{share / bare:.2f}"} | commands


def many_displays(scale: float) -> None:
    reads = {model: record_frames(model, {})[1][0] for model in MODELS}
    sites = {"100": (100, 0), "1,000": (1000, 0), "1,000, and 100 dead": (1000, 100)}
    columns = [measure(count, dead, reads, max(30 * scale, 15)) for count, dead in sites.values()]
    heading("displays", *sites)
    for name in columns[0]:
        row(name, *(column[name] for column in columns))
