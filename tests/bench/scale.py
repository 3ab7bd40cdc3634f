"""The processor time and memory of the bridge, from one display to a thousand."""

import collections
import json
import re
import signal
import subprocess
import time
from typing import Any

from bench_rig import Client, Rig, heading, p50, p99, row, stolen_seconds
from latency import record_frames

from parts import PROGRAM, Simulator, free_port

MODELS = ("7700fullhd", "p4317q", "1609wx", "p5524q")


def one_display(scale: float) -> None:
    heading("one display, default polls", "share of a core", "peak MB", "packets sent while nothing changes")
    with Rig("log_type debug") as rig:
        bridge = rig.bridge({"d": {"model": MODELS[0], "port": rig.own(Simulator(MODELS[0], "--quiet")).port}})
        time.sleep(4)
        before = len(rig.broker.output())
        share = bridge.share_of_core(120 * scale)
        sent = re.findall(r"Received (\w+) from dell2mqtt:d(?:.*/(\w+)')?", rig.broker.output()[before:])
        packets = collections.Counter(" ".join(filter(None, packet)) for packet in sent)
        listed = ", ".join(f"{count} {name}" for name, count in packets.items())
        row(f"{MODELS[0]}, {120 * scale:.0f} s", f"{share:.2%}", f"{bridge.memory_mb():.1f}", listed or "none")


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


def measure(count: int, seconds: float, dead: int = 0, bridges: int = 1) -> None:
    with Rig() as rig:
        fleets = [fleet(rig, f"b{index}_", count // bridges) for index in range(bridges)]
        fleets[0] |= dead_fleet(rig, dead) if dead else {}
        started = time.perf_counter()
        running = [rig.bridge(displays) for displays in fleets]
        announced = time.perf_counter() - started

        def cpu() -> float:
            return sum(bridge.cpu_seconds() for bridge in running)

        time.sleep(8)
        start_up, stolen = cpu(), stolen_seconds()
        time.sleep(seconds)
        stolen = (stolen_seconds() - stolen) / seconds
        share, overall = (cpu() - start_up) / seconds, cpu() / (time.perf_counter() - started)
        times = group_times(rig.client("dell2mqtt/+/result"), count)
        name = f"{count}" + (f" and {dead} dead" if dead else "") + (f" on {bridges} bridges" if bridges > 1 else "")
        peak = sum(bridge.memory_mb() for bridge in running)
        group = f"{p50(times):.0f} / {max(times) * 1000:.0f}"
        row(
            name,
            f"{announced:.1f}",
            f"{share:.2%}",
            f"{start_up:.1f}",
            f"{overall:.2%}",
            f"{stolen:.0%}",
            f"{peak:.1f}",
            group,
        )


def beside_bare_polls(count: int, seconds: float) -> None:
    """The bridge, and then a program that only makes as many exchanges, on the same simulators."""
    status_reads = {model: " ".join(map(str, record_frames(model)[1][0])) for model in MODELS}
    with Rig() as rig:
        displays = fleet(rig, "", count)
        bridge = rig.bridge(displays)
        client = rig.client("dell2mqtt/bridge/+/health")
        client.drain(quiet=8)

        def requests() -> tuple[int, float]:
            client.drain()
            client.paho.publish("homeassistant/status", "online")
            health = json.loads(client.receive("health"))
            return sum(display["requests"] for display in health["displays"].values()), time.perf_counter()

        first, started = requests()
        share = bridge.share_of_core(seconds)
        last, ended = requests()
        rate = (last - first) / (ended - started)
        bridge.stop()

        lines = "".join(f"{d['port'].split(':')[-1]} {status_reads[d['model']]}\n" for d in displays.values())
        command = [str(PROGRAM.with_name("bare_polls")), str(rate), str(seconds)]
        bare_rate, bare_share = map(float, subprocess.check_output(command, input=lines, text=True).split())

        print()
        heading(f"{count} displays", "exchanges a second", "share of a core")
        row("the bridge", f"{rate:.0f}", f"{share:.2%}")
        row("bare polls", f"{bare_rate:.0f}", f"{bare_share:.2%}")


def under_pressure(count: int, seconds: float) -> None:
    with Rig() as rig:
        displays = fleet(rig, "", count)
        bridge = rig.bridge(displays)
        name = next(name for name in displays if name.startswith("p4317q"))
        client = rig.client(f"dell2mqtt/{name}/result", "dell2mqtt/bridge/+/availability")
        client.drain(quiet=8)

        def command(value: int) -> float:
            return client.time(f"dell2mqtt/{name}/brightness/set", str(value % 40), "result")

        calm = [command(value) for value in range(100)]
        busy = []
        for value in range(100):
            if value % 10 == 0:
                client.paho.publish("homeassistant/status", "online")
            busy.append(command(value))
        client.drain(quiet=4)
        before = bridge.memory_mb("VmRSS")
        client.paho.publish("homeassistant/status", "online")
        time.sleep(0.05)
        rig.broker.process.send_signal(signal.SIGSTOP)
        time.sleep(seconds)
        after = bridge.memory_mb("VmRSS")
        rig.broker.process.send_signal(signal.SIGCONT)
        client.receive("availability", b"online")

        print()
        heading(f"with {count} displays", "figure")
        row("a monitor's command, median / p99", f"{p50(calm):.1f} / {p99(calm):.1f} ms")
        row("the same while all are being announced", f"{p50(busy):.1f} / {p99(busy):.1f} ms")
        row(f"resident before / after the broker stalls for {seconds:.0f} s in that", f"{before:.1f} / {after:.1f} MB")


def many_displays(scale: float) -> None:
    processor = ("share of a core", "start-up CPU s", "share with start-up", "stolen by the host")
    heading("displays", "announced in s", *processor, "peak MB", "group ms, median / worst")
    measure(100, 60 * scale)
    measure(1000, 120 * scale)
    measure(1000, 60 * scale, dead=100)
    measure(1000, 30 * scale, bridges=2)
    beside_bare_polls(1000, 60 * scale)
    under_pressure(1000, 20 * scale)
