"""Sends many commands through line faults, quirks, reloads and restarts, and checks each result."""

import argparse
import collections
import contextlib
import re
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

from driver import FAILURES, Driver
from plant import Plant

from parts import Simulator, eventually, free_port

MODELS = ("1609wx", "7700fullhd", "p4317q", "p5524q")
LINE_FAULTS = ("deaf", "lost", "late", "split", "damaged", "doubled", "noise", "trailing")
# Each display has one of these sets of lasting faults, and with them these keys in its configuration.
QUIRKS: tuple[tuple[tuple[str, ...], dict[str, Any]], ...] = (
    (("zero_hours_for=5",), {}),
    (("echo", "presets_reset"), {}),
    (("no_acks", "second_power_off"), {}),
    (("unreadable=source", "standby_name=Asleep"), {}),
    (("silent_standby", "second_power_off"), {"silent_standby": True}),
    (("silent_standby", "echo"), {}),
    (("nameless_standby",), {"serial_number": "SIMULATED0001"}),
    (("deaf_for=15ms",), {}),
)
SECONDS_BETWEEN_DISTURBANCES = 2
LARGEST_REPORT_KB = 1024


def resident_kb(process: int) -> int:
    return int(re.findall(r"VmRSS:\s*(\d+)", Path(f"/proc/{process}/status").read_text())[0])


def soak(folder: Path, stack: contextlib.ExitStack, commands: int, count: int, faults: float) -> bool:
    simulators, displays = {}, {}
    for index in range(count):
        name, model = f"d{index}", MODELS[index % len(MODELS)]
        quirks, keys = QUIRKS[index // len(MODELS) % len(QUIRKS)]
        keys = {key: value for key, value in keys.items() if key != "serial_number" or model.startswith("p")}
        options = ["--seed", str(index + 1), "--warm-up", "1", "--cool-down", "1", *(f"--fault={q}" for q in quirks)]
        options += ["--tcp", str(free_port())] if index % 3 == 0 else ["--link", str(folder / name)]
        simulators[name] = stack.enter_context(contextlib.closing(Simulator(model, *options)))
        displays[name] = {"model": model, "port": simulators[name].port, "timeout": 0.25, **keys}
    plant = Plant(folder, stack, displays)
    drivers = {name: Driver(name, simulator, plant, -(-commands // count)) for name, simulator in simulators.items()}

    def deliver(topic: str, payload: str) -> None:
        _, name, leaf = topic.split("/")
        if name in drivers:
            drivers[name].inbox.put((leaf, payload))

    for driver in drivers.values():
        eventually(driver.differences, {})
    plant.watcher.on_message = deliver
    started = time.monotonic()
    for driver in drivers.values():
        for fault in ("late_by=0.4", *(f"{name}={faults / len(LINE_FAULTS):.6f}" for name in LINE_FAULTS)):
            driver.simulator.tell(f"fault {fault}")
        driver.start()
    memory = []
    while any(driver.is_alive() for driver in drivers.values()):
        time.sleep(SECONDS_BETWEEN_DISTURBANCES)
        plant.disturb()
        memory.append(resident_kb(plant.bridge.process.pid))
    took = time.monotonic() - started

    for driver in drivers.values():
        driver.simulator.tell("fault none")
    for driver in drivers.values():
        eventually(driver.differences, {}, patience=700)
        driver.finish()
    results = sum((driver.results for driver in drivers.values()), collections.Counter[str]())
    tally = sum((driver.tally for driver in drivers.values()), plant.tally)
    # A run of verify takes memory while it lasts, and its report is kept until the next.
    quarter = len(memory) // 4
    early, late = min(memory[quarter : 2 * quarter + 1]), min(memory[3 * quarter :])

    print(f"{results.total()} results on {count} displays in {took:.0f} s, with faults on {faults:.0%} of exchanges")
    for kind in [*sorted(results), *sorted(tally.keys() - FAILURES), *FAILURES]:
        print(f"  {kind}: {results[kind] + tally[kind]}")
    print(f"  least resident in the second quarter of the run: {early} kB; in the last: {late} kB")
    is_sound = results.total() >= commands and not any(tally[kind] for kind in FAILURES)
    return is_sound and late <= early + LARGEST_REPORT_KB and plant.bridge.stop() == 0


def main() -> int:
    parser = argparse.ArgumentParser(prog="scripts/soak", description=__doc__)
    parser.add_argument("--commands", type=int, default=50_000)
    parser.add_argument("--displays", type=int, default=40)
    parser.add_argument("--faults", type=float, default=0.05, help="the share of exchanges with a line fault")
    parser.add_argument("--keep", type=Path, help="a new folder in which to leave the configuration and the logs")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch, contextlib.ExitStack() as stack:
        if options.keep:
            options.keep.mkdir()
        folder = (options.keep or Path(scratch)).absolute()
        return 0 if soak(folder, stack, options.commands, options.displays, options.faults) else 1


if __name__ == "__main__":
    sys.exit(main())
