"""A command through ESPHome, against what its own client needs for the same frames. scripts/with-esphome runs it."""

import asyncio
import random
import sys
import time
from typing import Any

from bench_rig import Rig, heading, p50, p99, row
from devices import KEY, Device, Front, OwnClient
from latency import BareClient, Exchanges, record_frames

from parts import Simulator

# Two devices can't share a namespace, so the two take turns on one port.
ROUNDS = 10


async def time_own_client(api: Any, instance: int, baud: int, exchanges: Exchanges, samples: int) -> list[float]:
    pieces: asyncio.Queue[bytes] = asyncio.Queue()
    api.subscribe_serial_proxy_data(lambda message: pieces.put_nowait(message.data))
    await api.serial_proxy_subscribe_await_response(instance)
    await api.serial_proxy_configure_await_response(instance, baud)
    times = []
    for _ in range(samples):
        await asyncio.sleep(random.uniform(0.02, 0.05))
        started = time.perf_counter()
        for frame, length in exchanges:
            api.serial_proxy_write(instance, frame)
            while length > 0:
                length -= len(await pieces.get())
        times.append(time.perf_counter() - started)
    return times


def time_bridge(display: dict[str, str], samples: int) -> list[float]:
    with Rig() as rig:
        rig.bridge({"d": display})
        client = rig.client("dell2mqtt/d/brightness")
        client.drain(quiet=1)
        times = []
        for sample in range(samples):
            # The firmware looks at its UART every 16 ms, so a steady beat would favour one side.
            time.sleep(random.uniform(0.02, 0.05))
            value = str(sample % 100)
            times.append(client.time("dell2mqtt/d/brightness/set", value, "/brightness", value.encode()))
        return times


def main(scale: float) -> None:
    heading("ms, through ESPHome", "its client's median", "bridge median", "its p99", "bridge p99", "ratio of medians")
    samples = max(int(20 * scale), 2)
    with Rig() as rig:
        device = rig.own(Device("two-ports", rig.folder, a="p4317q", b="7700fullhd", c="p5524q"))
        front = rig.own(Front(device.port))
        for instance, model, baud in ((0, "p4317q", 9600), (1, "7700fullhd", 19200)):
            bare = rig.own(BareClient(rig.own(Simulator(model, "--quiet")).port))
            exchanges = bare.learn(record_frames(model, {})[0])
            for name, port, key in (("plain", device.port, ""), ("encrypted", front.port, KEY)):
                url = f"esphome://127.0.0.1:{port}/?port_name=RS-232 Port {instance + 1}"
                theirs, ours = [], []
                for _ in range(ROUNDS):
                    client = OwnClient(port, key or None)
                    theirs += client.run(time_own_client(client.api, instance, baud, exchanges, samples))
                    client.close()
                    ours += time_bridge({"model": model, "port": url, "encryption_key": key}, samples)
                figures = (f"{figure:.1f}" for figure in (p50(theirs), p50(ours), p99(theirs), p99(ours)))
                row(f"{model}, {name}", *figures, f"{p50(ours) / p50(theirs):.3f}")


if __name__ == "__main__":
    main(float(sys.argv[1]))
