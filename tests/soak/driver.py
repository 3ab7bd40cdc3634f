"""Commands one display of the soak, and holds all that is said of it against its simulator."""

import collections
import contextlib
import json
import queue
import random
import threading
import time
from collections.abc import Iterator
from typing import Any

from plant import Plant

from parts import Simulator, eventually

FAILURES = (
    "wrong states",
    "wrong results",
    "missing results",
    "extra results",
    "double presses",
    "second Power Ons",
    "stranger writes",
    "breaches of the wire's rules",
    "changes left by verify",
    "drivers that broke",
)
# The bridge gives a power change 120 s, and a command may wait for one or two of them.
PATIENCE = 400


class Driver(threading.Thread):
    """Gives one display one command after another. Nothing else changes it, so its true values are known."""

    def __init__(self, name: str, simulator: Simulator, plant: Plant, commands: int) -> None:
        super().__init__(name=name, daemon=True)
        self.simulator, self.plant, self.commands = simulator, plant, commands
        self.last = plant.watcher.last
        self.is_pinned = "serial_number" in plant.displays[name]
        self.inbox: queue.Queue[tuple[str, str]] = queue.Queue()
        self.results: collections.Counter[str] = collections.Counter()
        self.tally: collections.Counter[str] = collections.Counter()
        self.random = random.Random(name)
        self.truth: dict[str, str] = {}
        # Each key and value that has been true since the states were last checked, and before that.
        self.history: set[tuple[str, str]] = set()
        self.older_history: set[tuple[str, str]] = set()
        self.shown: dict[str, str] = {}

    def topic(self, leaf: str) -> str:
        return f"dell2mqtt/{self.name}/{leaf}"

    def read_truth(self) -> list[str]:
        """Gives what has happened on the display since the last call."""
        self.truth = {key: str(value) for key, value in self.simulator.state().items()}
        events, self.simulator.events = self.simulator.events, []
        changes = (event.split(" ", 2) for event in events if event.startswith("changed "))
        self.history |= {(key, value) for _, key, value in changes} | set(self.truth.items())
        return events

    def choose(self, settings: dict[str, Any]) -> tuple[str, str]:
        key = self.random.choice(list(settings))
        setting = settings[key]
        if setting["kind"] != "number":
            return key, self.random.choice(setting["options"])
        value = self.random.randrange(setting["min"], setting["max"] + 1, setting["step"])
        return key, str(value // 30 if "keystone" in key else value)

    def run(self) -> None:
        self.tally["drivers that broke"] = 1
        self.shown = dict(self.truth)
        settings = json.loads(self.last[self.topic("info")])["settings"]
        button = "menu" if "menu" in settings else "reset_osd"
        settings = {k: s for k, s in settings.items() if s["writable"] and (s["readable"] or k == "source")}
        del settings["power"]
        for _ in range(self.commands):
            self.command(*((button, "PRESS") if self.random.random() < 0.02 else self.choose(settings)))
            if self.random.random() < 0.003:
                self.random.choice((self.switch_off_and_on, self.drop_connection, self.verify))()
        self.tally["drivers that broke"] = 0

    def switch_off_and_on(self) -> None:
        self.tally["power cycles"] += 1
        self.command("power", "OFF")
        if self.truth["power"] == "OFF" and self.random.random() < 0.5:
            time.sleep(3)  # Long enough for one that is silent to go offline.
        with self.port_failing_within(6, self.random.random() < 0.3):
            self.command("power", "ON")
        self.switch_on()

    def switch_on(self) -> None:
        while self.command("power", "ON") != "ok":
            time.sleep(0.5)
        self.await_online()

    @contextlib.contextmanager
    def port_failing_within(self, seconds: float, does_fail: bool) -> Iterator[None]:
        timer = threading.Timer(self.random.uniform(0, seconds), self.replug_as, [""])
        if does_fail:
            self.tally["dropped connections"] += 1
            timer.start()
        yield
        if does_fail:
            timer.join()

    def drop_connection(self) -> None:
        """A pinned display meets a stranger meanwhile. Another loses its port at any moment of a command."""
        if not self.is_pinned:
            with self.port_failing_within(0.05, True):
                self.command("brightness", str(self.random.randrange(100)))
            self.await_online()
            return
        self.tally["dropped connections"] += 1
        self.replug_as("STRANGER")
        brightness = self.truth["brightness"]
        self.command("brightness", "2" if brightness == "1" else "1")
        if self.truth["brightness"] != brightness:
            self.fail("stranger writes", "brightness")
        self.replug_as("SIMULATED0001")

    def replug_as(self, serial_number: str) -> None:
        self.simulator.tell("unplug")
        if serial_number:
            self.simulator.tell(f"set serial_number {serial_number}")
        self.simulator.tell("plug")

    def verify(self) -> None:
        """Now and then its port fails meanwhile, or another client sends a command."""
        self.read_truth()
        expected, path = dict(self.truth), f"displays/{self.name}/verify"
        if self.plant.http(path, {"write": True, "power": self.random.random() < 0.3}).get("state") != "running":
            return
        self.tally["runs of verify"] += 1
        with self.port_failing_within(5, self.random.random() < 0.2):
            if self.random.random() < 0.5:
                time.sleep(self.random.uniform(0, 5))
                is_ok = self.command("contrast", "33") == "ok"
                expected["contrast"] = "33" if is_ok else self.truth["contrast"]
            eventually(lambda: self.plant.http(path)["state"] != "running", patience=PATIENCE)
        self.read_truth()
        log = self.plant.bridge.output()
        for key in [key for key in expected if expected[key] != self.truth[key] and key != "status"]:
            if f"{self.name}: verify couldn't put {key} back to {expected[key]}" in log:
                self.tally["changes that verify reported"] += 1
            else:
                self.fail("changes left by verify", f"{key} was {expected[key]}, and is {self.truth[key]}")
        self.switch_on()

    def await_online(self) -> None:
        eventually(lambda: self.plant.http(f"displays/{self.name}")["availability"], "online", PATIENCE)

    def command(self, key: str, value: str) -> str:
        """Gives the status, or the code."""
        self.read_truth()
        was_off = self.truth["power"] == "OFF"
        if key == "power":  # It changes at the acknowledgement.
            self.history |= {("power", value), ("status", "warming_up" if value == "ON" else "cooling")}
        try:
            published, result = self.send(key, value)
        except (queue.Empty, TimeoutError):
            self.fail("missing results", f"{key} {value}")
            return "missing"
        events = self.read_truth()
        outcome: str = result.get("code", result["status"])
        self.results[outcome] += 1

        presses = events.count(f"pressed {key}")
        is_done = presses > 0 if value == "PRESS" else self.truth[key] == value
        if list(result["data"]) != [key] or (outcome == "ok" and not is_done):
            self.fail("wrong results", f"{key} {value}: {result}, but the display has {self.truth.get(key)}")
        if presses > 1:
            self.fail("double presses", key)
        if (key, value) == ("power", "ON") and "changed power OFF" in events:
            self.fail("second Power Ons", f"it was {'off' if was_off else 'on'}, and then: {events}")
        if published is not None:
            self.check_states(published)
        if outcome == "ok":
            self.shown[key] = value
        if outcome == "offline" and key != "power" and self.truth.get("serial_number") != "STRANGER":
            self.await_online()
        return outcome

    def send(self, key: str, value: str) -> tuple[list[tuple[str, str]] | None, Any]:
        """Gives the states that came before the result, unless the broker is away, and the result."""
        with self.plant.use_broker() as has_broker:
            if has_broker and self.random.random() < 0.8:
                self.plant.watcher.client.publish(self.topic(f"{key}/set"), value)
                return self.await_result(None)
            self.tally["commands by HTTP"] += 1
            transaction = self.tally["commands by HTTP"]
            result = self.plant.http(f"displays/{self.name}/set", {key: value, "transaction": transaction})
            if not has_broker:
                return None, result
            published, copy = self.await_result(transaction)
            if copy != result:
                self.fail("wrong results", f"{result} by HTTP, but {copy} on MQTT")
            return published, result

    def await_result(self, transaction: int | None) -> tuple[list[tuple[str, str]], Any]:
        published: list[tuple[str, str]] = []
        while True:
            leaf, payload = self.inbox.get(timeout=PATIENCE)
            if leaf in self.truth:
                published.append((leaf, payload))
            if leaf != "result":
                continue
            result = json.loads(payload)
            if result.get("transaction") == transaction:
                return published, result
            if "transaction" not in result:
                self.fail("extra results", payload)

    def check_states(self, published: list[tuple[str, str]]) -> None:
        """An announcement may repeat a value that a preset has changed, while commands keep the polls waiting."""
        true = (self.history | self.older_history) - {("serial_number", "STRANGER")}
        if ("status", "off") in true:
            true.add(("status", "standby"))  # Silence can't tell the two apart.
        if ("power", "OFF") in true:
            true.add(("model_name", "Asleep"))
        for leaf, payload in published:
            if payload == "None":
                self.tally["unknown states"] += 1
            elif (leaf, payload) not in true and payload != self.shown.get(leaf):
                self.fail("wrong states", f"{leaf} {payload}, but the display has {self.truth[leaf]}")
            self.shown[leaf] = payload
        self.older_history, self.history = self.history, set(self.truth.items())

    def fail(self, kind: str, text: str) -> None:
        self.tally[kind] += 1
        print(f"{time.strftime('%X')} {self.name}: {kind}: {text}", flush=True)

    def differences(self) -> dict[str, Any]:
        self.read_truth()
        state = json.loads(self.last[self.topic("state")] or "{}")
        settings = json.loads(self.last[self.topic("info")] or '{"settings": {"power": {"readable": true}}}')
        readable = [key for key, setting in settings["settings"].items() if setting["readable"]]
        return {key: state.get(key) for key in readable if str(state.get(key)) != self.truth[key]}

    def finish(self) -> None:
        results = [json.loads(payload) for leaf, payload in self.inbox.queue if leaf == "result"]
        self.tally["extra results"] += sum("transaction" not in result for result in results)
        if breaches := int(self.simulator.tell("breaches")):
            self.tally["breaches of the wire's rules"] += breaches
            print(f"{self.name}: {breaches} breaches of the wire's rules")
