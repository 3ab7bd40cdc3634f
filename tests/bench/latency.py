"""How much longer a command takes through the broker and the bridge than on the bare wire."""

import itertools
import os
import random
import select
import time

from bench_rig import Rig, heading, p50, p99, row

from parts import Simulator

TOPIC = "dell2mqtt/d"
Exchanges = list[tuple[bytes, int]]


class BareClient:
    """Makes exchanges with a simulator of its own, knowing the length of each reply."""

    def __init__(self, port: str) -> None:
        self.port = os.open(port, os.O_RDWR | os.O_NOCTTY)

    def learn(self, frames: list[bytes]) -> Exchanges:
        exchanges = []
        for frame in frames:
            os.write(self.port, frame)
            assert select.select([self.port], [], [], 5)[0]
            exchanges.append((frame, len(os.read(self.port, 256))))
        return exchanges

    def time(self, exchanges: Exchanges) -> float:
        started = time.perf_counter()
        for frame, length in exchanges:
            os.write(self.port, frame)
            while length > 0:
                length -= len(os.read(self.port, length))
        return time.perf_counter() - started

    def close(self) -> None:
        os.close(self.port)


def record_frames(model: str, keys: dict[str, str]) -> tuple[list[bytes], list[bytes]]:
    """What the bridge really sends for a brightness, and for a get of everything."""
    with Rig() as rig:
        simulator = rig.own(Simulator(model, "--trace"))
        rig.bridge({"d": {"model": model, "port": simulator.port, "poll": {"fast": "24h", "slow": "24h"}, **keys}})
        client = rig.client(f"{TOPIC}/state", f"{TOPIC}/result")
        client.drain(quiet=2)

        def frames(topic: str, payload: str, ending: str) -> list[bytes]:
            simulator.state()
            simulator.events.clear()
            client.time(f"{TOPIC}/{topic}", payload, ending)
            simulator.state()
            return [bytes.fromhex(line.split(" ", 1)[1]) for line in simulator.events if line.startswith("received")]

        return frames("brightness/set", "1", "result"), frames("get", "", "state")


def measure(model: str, samples: int, keys: dict[str, str]) -> None:
    """With further keys, only a set at QoS 0."""
    set_frames, get_frames = record_frames(model, keys)
    with Rig() as rig:
        bare = rig.own(BareClient(rig.own(Simulator(model, "--quiet")).port))
        write, refresh = bare.learn(set_frames), bare.learn(get_frames)
        rig.bridge({"d": {"model": model, "port": rig.own(Simulator(model, "--quiet")).port, **keys}})
        client = rig.client(f"{TOPIC}/brightness", f"{TOPIC}/state", f"{TOPIC}/result", qos=1)
        client.drain(quiet=2)

        # A value that soon returns looks like a feedback loop, and its publication would be held.
        values = itertools.cycle(range(100))

        def set_brightness(qos: int = 0) -> float:
            value = str(next(values))
            took = client.time(f"{TOPIC}/brightness/set", value, "/brightness", value.encode(), qos)
            client.receive("result")
            return took

        def report(name: str, pairs: list[tuple[float, float]]) -> None:
            base, ours = zip(*pairs, strict=True)
            figures = (f"{figure:.1f}" for figure in (p50(base), p50(ours), p99(base), p99(ours)))
            row(f"{model}, {name}", *figures, f"{p50(ours) / p50(base):.3f}")

        if keys:
            report(f"set with {', '.join(keys)}", [(bare.time(write), set_brightness()) for _ in range(samples)])
            return
        for qos in (0, 1):
            report(f"set at QoS {qos}", [(bare.time(write), set_brightness(qos)) for _ in range(samples)])
        pairs = []
        for _ in range(max(samples // 20, 5)):
            # At a steady beat, each could fall on a poll, or none.
            time.sleep(random.uniform(0, 1.1))
            pairs.append((bare.time(refresh), client.time(f"{TOPIC}/get", "", "state")))
        report(f"get of everything ({len(refresh)} exchanges)", pairs)

        # The baseline is the same command with one more exchange before it: the longest of a refresh.
        longest = max(refresh, key=lambda exchange: len(exchange[0]) + exchange[1])
        pairs = []
        for _ in range(max(samples // 8, 5)):
            client.paho.publish(f"{TOPIC}/get", "")
            time.sleep(random.uniform(0.02, 0.25))
            took = set_brightness()
            client.receive("state")
            pairs.append((bare.time([longest, *write]), took))
        report("set during a refresh", pairs)


def commands(scale: float) -> None:
    heading("ms", "baseline median", "bridge median", "baseline p99", "bridge p99", "ratio of medians")
    for model, keys in (("p4317q", {}), ("p4317q", {"serial_number": "SIMULATED0001"}), ("7700fullhd", {})):
        measure(model, int(200 * scale), keys)


def paho_share(scale: float) -> None:
    """A bad value is answered with no exchange. The same two hops between two other clients have no Paho C in them.

    Ten bridges take turns, so that the silences needn't be waited out one by one.
    """
    heading("ms, with no wire", "baseline median", "bridge median", "baseline p99", "bridge p99")
    with Rig() as rig:
        names = [f"d{index}" for index in range(10)]
        for name in names:
            rig.bridge({name: {"model": "p4317q", "port": rig.own(Simulator("p4317q", "--quiet")).port}})
        client = rig.client("dell2mqtt/+/result", "echo")
        due = {name: time.perf_counter() + random.uniform(1, 2.1) for name in names}
        alone, ours = [], []
        for _ in range(int(400 * scale)):
            name = min(due, key=due.__getitem__)
            time.sleep(max(due[name] - time.perf_counter(), 0))
            ours.append(client.time(f"dell2mqtt/{name}/brightness/set", "x", "result"))
            alone.append(client.time("echo", "x", "echo") + client.time("echo", "x", "echo"))
            due[name] = time.perf_counter() + random.uniform(1, 2.1)
        row("after 1 to 2.1 s of silence", *(f"{f:.2f}" for f in (p50(alone), p50(ours), p99(alone), p99(ours))))
