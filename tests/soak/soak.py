"""Sends many commands through line faults and quirks, and checks each result against the simulators."""

import argparse
import collections
import contextlib
import json
import queue
import random
import re
import sys
import tempfile
import threading
import time
from pathlib import Path
from typing import Any

from parts import PROGRAM, Service, Simulator, Watcher, eventually, free_port, mosquitto

MODELS = ("1609wx", "7700fullhd", "p4317q", "p5524q")
LINE_FAULTS = ("deaf", "lost", "late", "split", "damaged", "doubled", "noise", "trailing")
# Each display has one of these sets of lasting faults, and with them these keys in its configuration.
QUIRKS: tuple[tuple[tuple[str, ...], dict[str, Any]], ...] = (
    ((), {}),
    (("echo", "presets_reset"), {}),
    (("no_acks", "second_power_off"), {}),
    (("unreadable=source", "standby_name=Asleep"), {}),
    (("silent_standby", "second_power_off"), {"silent_standby": True}),
    (("silent_standby", "echo"), {}),
    (("nameless_standby",), {"serial_number": "SIMULATED0001"}),
)
FAILURES = ("wrong states", "wrong results", "missing results", "extra results", "double presses", "stranger writes")


class Driver(threading.Thread):
    """Gives one display one command after another. Nothing else changes it, so its true values are known."""

    def __init__(self, name: str, simulator: Simulator, watcher: Watcher, commands: int, is_pinned: bool) -> None:
        super().__init__(name=name, daemon=True)
        self.simulator, self.watcher, self.commands = simulator, watcher, commands
        self.is_pinned = is_pinned
        self.inbox: queue.Queue[tuple[str, str]] = queue.Queue()
        self.tally: collections.Counter[str] = collections.Counter()
        self.random = random.Random(name)
        self.truth: dict[str, str] = {}

    def topic(self, leaf: str) -> str:
        return f"dell2mqtt/{self.name}/{leaf}"

    def read_truth(self) -> None:
        self.truth = {key: str(value) for key, value in self.simulator.state().items()}

    def choose(self, settings: dict[str, Any]) -> tuple[str, str]:
        key = self.random.choice(list(settings))
        setting = settings[key]
        if setting["kind"] != "number":
            return key, self.random.choice(setting["options"])
        value = self.random.randrange(setting["min"], setting["max"] + 1, setting["step"])
        return key, str(value // 30 if "keystone" in key else value)

    def run(self) -> None:
        settings = json.loads(self.watcher.last[self.topic("info")])["settings"]
        button = "menu" if "menu" in settings else "reset_osd"
        settings = {k: s for k, s in settings.items() if s["writable"] and (s["readable"] or k == "source")}
        del settings["power"]
        for _ in range(self.commands):
            self.command(*((button, "PRESS") if self.random.random() < 0.02 else self.choose(settings)))
            if self.random.random() < 0.002:
                self.random.choice((self.switch_off_and_on, self.drop_connection))()

    def switch_off_and_on(self) -> None:
        self.tally["power cycles"] += 1
        self.command("power", "OFF")
        if "standby" in self.watcher.last[self.topic("status")] and self.random.random() < 0.5:
            time.sleep(3)  # Long enough for one that is silent to go offline.
        self.command("power", "ON")
        while self.truth["status"] != "on":
            self.command("power", "ON")
        self.await_online()

    def drop_connection(self) -> None:
        """A pinned display meets a stranger meanwhile."""
        self.tally["dropped connections"] += 1
        if self.is_pinned:
            self.replug_as("STRANGER")
            self.command("brightness", "1")
            if any(event.startswith("changed brightness") for event in self.simulator.events):
                self.fail("stranger writes", "brightness")
        self.replug_as("SIMULATED0001" if self.is_pinned else "")

    def replug_as(self, serial_number: str) -> None:
        self.simulator.tell("unplug")
        if serial_number:
            self.simulator.tell(f"set serial_number {serial_number}")
        self.simulator.tell("plug")

    def await_online(self) -> None:
        eventually(lambda: self.watcher.last[self.topic("availability")], "online")

    def command(self, key: str, value: str) -> None:
        before, shown = self.truth, self.watcher.last[self.topic(key)]
        self.simulator.events.clear()
        self.watcher.client.publish(self.topic(f"{key}/set"), value)
        try:
            published, result = self.await_result()
        except queue.Empty:
            self.fail("missing results", f"{key} {value}")
            return
        self.read_truth()
        self.tally[result.get("code", result["status"])] += 1
        presses = self.simulator.events.count(f"pressed {key}")
        is_done = presses > 0 if value == "PRESS" else self.truth[key] == value
        if list(result["data"]) != [key] or (result["status"] == "ok" and not is_done):
            self.fail("wrong results", f"{key} {value}: {result}, but the display has {self.truth.get(key)}")
        if presses > 1:
            self.fail("double presses", key)
        if result.get("code") == "offline" and (key, shown) in published:
            published.remove((key, shown))  # A failed command repeats the last value, which offline can't be checked.
        for leaf, payload in published:
            if payload == "None":
                self.tally["unknown states"] += 1
            elif not self.was_true(leaf, payload, before):
                self.fail("wrong states", f"{leaf} {payload}, but the display has {self.truth[leaf]}")
        if result.get("code") == "offline" and key != "power" and self.truth.get("serial_number") != "STRANGER":
            self.await_online()

    def was_true(self, leaf: str, payload: str, before: dict[str, str]) -> bool:
        values = {before[leaf], self.truth[leaf]}
        values |= {event.split(" ", 2)[2] for event in self.simulator.events if event.startswith(f"changed {leaf} ")}
        if leaf == "status" and "off" in values:
            values.add("standby")  # Silence can't tell the two apart.
        if leaf == "model_name" and "OFF" in (before["power"], self.truth["power"]):
            values.add("Asleep")
        return payload in values - {"STRANGER"}

    def await_result(self) -> tuple[list[tuple[str, str]], Any]:
        """The settings' states that come before the next result, and that result."""
        published: list[tuple[str, str]] = []
        while True:
            leaf, payload = self.inbox.get(timeout=180)  # The bridge gives a power change 120 s.
            if leaf == "result":
                return published, json.loads(payload)
            if leaf in self.truth:
                published.append((leaf, payload))

    def fail(self, kind: str, text: str) -> None:
        self.tally[kind] += 1
        print(f"{self.name}: {kind}: {text}", flush=True)

    def differences(self) -> dict[str, Any]:
        self.read_truth()
        state = json.loads(self.watcher.last[self.topic("state")] or "{}")
        settings = json.loads(self.watcher.last[self.topic("info")] or '{"settings": {"power": {"readable": true}}}')
        readable = [key for key, setting in settings["settings"].items() if setting["readable"]]
        return {key: state.get(key) for key in readable if str(state.get(key)) != self.truth[key]}


def resident_kb(process: int) -> int:
    return int(re.findall(r"VmRSS:\s*(\d+)", Path(f"/proc/{process}/status").read_text())[0])


def soak(folder: Path, stack: contextlib.ExitStack, commands: int, count: int, faults: float) -> bool:
    broker = stack.enter_context(contextlib.closing(mosquitto(folder)))
    watcher = stack.enter_context(contextlib.closing(Watcher(broker.port, "dell2mqtt/+/+")))
    drivers, displays = {}, {}
    for index in range(count):
        name, model = f"d{index}", MODELS[index % len(MODELS)]
        quirks, keys = QUIRKS[index // len(MODELS) % len(QUIRKS)]
        keys = {key: value for key, value in keys.items() if key != "serial_number" or model.startswith("p")}
        options = ["--seed", str(index + 1), "--warm-up", "1", "--cool-down", "1", *(f"--fault={q}" for q in quirks)]
        options += ["--tcp", str(free_port())] if index % 3 == 0 else ["--link", str(folder / name)]
        simulator = stack.enter_context(contextlib.closing(Simulator(model, *options)))
        drivers[name] = Driver(name, simulator, watcher, -(-commands // count), "serial_number" in keys)
        displays[name] = {"model": model, "port": simulator.port, "timeout": 0.25, **keys}
    file = folder / "dell2mqtt.yaml"
    file.write_text(json.dumps({"mqtt": {"server": f"127.0.0.1:{broker.port}"}, "displays": displays}))
    bridge = stack.enter_context(contextlib.closing(Service([PROGRAM, "run", "--config", file], folder / "bridge.log")))

    for driver in drivers.values():
        eventually(driver.differences, {})
    watcher.on_message = lambda topic, payload: drivers[topic.split("/")[1]].inbox.put((topic.split("/")[2], payload))
    started = time.monotonic()
    for driver in drivers.values():
        for fault in ("late_by=0.4", *(f"{name}={faults / len(LINE_FAULTS):.6f}" for name in LINE_FAULTS)):
            driver.simulator.tell(f"fault {fault}")
        driver.start()
    memory = []
    while any(driver.is_alive() for driver in drivers.values()):
        time.sleep(1)
        memory.append(resident_kb(bridge.process.pid))
    took = time.monotonic() - started

    for driver in drivers.values():
        driver.simulator.tell("fault none")
    for driver in drivers.values():
        eventually(driver.differences, {}, patience=700)
    tally = sum((driver.tally for driver in drivers.values()), collections.Counter[str]())
    tally["extra results"] = sum(leaf == "result" for driver in drivers.values() for leaf, _ in driver.inbox.queue)
    results = sum(n for kind, n in tally.items() if " " not in kind)
    early, late = memory[len(memory) // 5], memory[-1]

    print(f"{results} results on {count} displays in {took:.0f} s, with faults on {faults:.0%} of exchanges")
    for kind in sorted({*tally, *FAILURES}):
        print(f"  {kind}: {tally[kind]}")
    print(f"  resident after a fifth of the run: {early} kB; at its end: {late} kB")
    is_sound = results >= commands and not any(tally[kind] for kind in FAILURES)
    return is_sound and late <= early * 1.05 and bridge.stop() == 0


def main() -> int:
    parser = argparse.ArgumentParser(prog="scripts/soak", description=__doc__)
    parser.add_argument("--commands", type=int, default=100_000)
    parser.add_argument("--displays", type=int, default=40)
    parser.add_argument("--faults", type=float, default=0.05, help="the share of exchanges with a line fault")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder, contextlib.ExitStack() as stack:
        return 0 if soak(Path(folder), stack, options.commands, options.displays, options.faults) else 1


if __name__ == "__main__":
    sys.exit(main())
