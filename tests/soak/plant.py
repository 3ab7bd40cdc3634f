"""The bridge of the soak with its broker, and what happens to them both: reloads, pauses and broker restarts."""

import collections
import contextlib
import json
import random
import signal
import threading
import time
import urllib.error
import urllib.request
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from parts import PROGRAM, Service, Watcher, eventually, free_port, mosquitto

BRIDGE_AVAILABILITY = "dell2mqtt/bridge/soak/availability"


class Plant:
    def __init__(self, folder: Path, stack: contextlib.ExitStack, displays: dict[str, dict[str, Any]]) -> None:
        self.displays, self.file, self.web_port = displays, folder / "dell2mqtt.yaml", free_port()
        self.tally: collections.Counter[str] = collections.Counter()
        self.random = random.Random(0)
        self.lock = threading.Condition()
        self.broker_users, self.broker_is_open = 0, True
        self.opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))

        (folder / "models").mkdir()
        for model in {display["model"] for display in displays.values()}:
            (folder / "models" / f"own-{model}.yaml").write_text(f"extends: {model}")
        self.broker = stack.enter_context(contextlib.closing(mosquitto(folder)))
        self.watcher = stack.enter_context(contextlib.closing(Watcher(self.broker.port, "dell2mqtt/+/+")))
        self.bridge_watcher = stack.enter_context(contextlib.closing(Watcher(self.broker.port, BRIDGE_AVAILABILITY)))
        self.write_file()
        command = [str(PROGRAM), "run", "--config", str(self.file)]
        self.bridge = stack.enter_context(contextlib.closing(Service(command, folder / "bridge.log", self.web_port)))

    def write_file(self) -> None:
        config = {
            "mqtt": {"server": f"127.0.0.1:{self.broker.port}"},
            "web": {"listen": f"127.0.0.1:{self.web_port}"},
            "bridge_id": "soak",
            "models_dir": "models",
            "displays": self.displays,
        }
        draft = self.file.with_suffix(".new")
        draft.write_text(json.dumps(config))
        draft.replace(self.file)

    def http(self, path: str, body: Any = None) -> Any:
        data = None if body is None else json.dumps(body).encode()
        try:
            with self.opener.open(f"http://127.0.0.1:{self.web_port}/api/{path}", data, timeout=400) as answer:
                return json.load(answer)
        except urllib.error.HTTPError as refusal:
            return json.load(refusal)

    @contextlib.contextmanager
    def use_broker(self) -> Iterator[bool]:
        """Says whether the broker is there, and then keeps it so: a restart would lose a command or its result."""
        with self.lock:
            is_open = self.broker_is_open
            self.broker_users += is_open
        try:
            yield is_open
        finally:
            with self.lock:
                self.broker_users -= is_open
                self.lock.notify_all()

    def disturb(self) -> None:
        kinds = (self.reload_in_place, self.reload_model, self.pause, self.restart_broker)
        self.random.choices(kinds, (20, 20, 4, 3))[0]()

    def reload_in_place(self) -> None:
        for display in self.random.sample(list(self.displays.values()), k=len(self.displays) // 4):
            display["allow"] = self.random.choice(([], ["raw"], ["factory_reset"]))
            display["poll"] = {"slow": self.random.choice((20, 30))}
        self.reload("reloads in place")

    def reload_model(self) -> None:
        display = self.random.choice(list(self.displays.values()))
        model = display["model"]
        display["model"] = model.removeprefix("own-") if model.startswith("own-") else f"own-{model}"
        self.reload("reloads of a model")

    def reload(self, kind: str) -> None:
        self.tally[kind] += 1
        self.write_file()
        self.bridge.process.send_signal(signal.SIGHUP)

    def pause(self) -> None:
        self.tally["pauses of the bridge"] += 1
        self.bridge.process.send_signal(signal.SIGSTOP)
        time.sleep(self.random.uniform(0.05, 2))
        self.bridge.process.send_signal(signal.SIGCONT)

    def restart_broker(self) -> None:
        """Meanwhile all commands go by HTTP."""
        with self.lock:
            self.broker_is_open = False
            if not self.lock.wait_for(lambda: self.broker_users == 0, 10):
                self.broker_is_open = True
                return
        self.tally["broker restarts"] += 1
        self.broker.stop(signal.SIGKILL)
        self.reload_model()
        time.sleep(2)
        self.bridge_watcher.last.clear()
        self.broker.start()
        eventually(lambda: self.bridge_watcher.last[BRIDGE_AVAILABILITY], "online")
        token = str(time.monotonic())

        def watcher_is_back() -> bool:
            self.bridge_watcher.client.publish("dell2mqtt/soak/ready", token)
            return self.watcher.last["dell2mqtt/soak/ready"] == token

        eventually(watcher_is_back)
        with self.lock:
            self.broker_is_open = True
