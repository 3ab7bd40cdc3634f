"""What the benchmark's parts share: a broker, bridges, and a client that adds no thread to what it times."""

import contextlib
import json
import os
import re
import select
import socket
import statistics
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any, Protocol, TypeVar

import paho.mqtt.client as mqtt
from paho.mqtt.enums import CallbackAPIVersion

from parts import PROGRAM, Service, mosquitto


class Closable(Protocol):
    def close(self) -> None: ...


Part = TypeVar("Part", bound=Closable)


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def heading(*cells: str) -> None:
    row(*cells)
    print("|" + "---|" * len(cells))


def p50(seconds: Sequence[float]) -> float:
    return statistics.median(seconds) * 1000


def p99(seconds: Sequence[float]) -> float:
    return statistics.quantiles(seconds, n=100, method="inclusive")[98] * 1000


def stolen_seconds() -> float:
    """On a virtual machine: how long its cores have waited for the host. It makes every other figure worse."""
    return int(Path("/proc/stat").read_text().split()[8]) / os.sysconf("SC_CLK_TCK")


class Client:
    def __init__(self, port: int) -> None:
        self.inbox: list[tuple[str, bytes]] = []
        self.paho = mqtt.Client(CallbackAPIVersion.VERSION2)
        self.paho.on_message = lambda _client, _data, message: self.inbox.append((message.topic, message.payload))
        self.paho.on_subscribe = lambda *_: self.inbox.append(("subscribed", b""))
        self.paho.connect("127.0.0.1", port, keepalive=3600)
        link = self.paho.socket()
        assert isinstance(link, socket.socket)
        link.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.link = link

    def subscribe(self, topic: str, qos: int = 0) -> None:
        self.paho.subscribe(topic, qos)
        self.receive("subscribed")

    def receive(self, ending: str, payload: bytes | None = None) -> bytes:
        """Waits for a topic with this ending, and drops what comes before it."""
        while True:
            while self.inbox:
                topic, found = self.inbox.pop(0)
                if topic.endswith(ending) and payload in (None, found):
                    return found
            assert self.read(60), f"nothing came on {ending}"

    def read(self, seconds: float) -> bool:
        if self.paho.want_write():
            self.paho.loop_write()
        ready = bool(select.select([self.link], [], [], seconds)[0])
        if ready:
            self.paho.loop_read()
        return ready

    def drain(self, quiet: float = 0) -> None:
        while self.read(quiet):
            pass
        self.inbox.clear()

    def time(self, topic: str, payload: str, ending: str, expected: bytes | None = None, qos: int = 0) -> float:
        started = time.perf_counter()
        self.paho.publish(topic, payload, qos)
        self.receive(ending, expected)
        return time.perf_counter() - started

    def close(self) -> None:
        self.paho.disconnect()


class Bridge(Service):
    id: str

    def cpu_seconds(self) -> float:
        """Of all its threads, in the kernel too."""
        process_clock = (~self.process.pid << 3) | 2
        return time.clock_gettime(process_clock)

    def memory_mb(self, field: str = "VmHWM") -> float:
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return int(re.findall(rf"{field}:\s*(\d+)", status)[0]) * 1024 / 1e6

    def share_of_core(self, seconds: float) -> float:
        before = self.cpu_seconds()
        time.sleep(seconds)
        return (self.cpu_seconds() - before) / seconds


class Rig(contextlib.ExitStack[None]):
    def __init__(self, broker_settings: str = "") -> None:
        super().__init__()
        self.folder = Path(self.enter_context(tempfile.TemporaryDirectory()))
        self.broker = self.own(
            mosquitto(self.folder, f"allow_anonymous true\nmax_queued_messages 0\n{broker_settings}")
        )

    def own(self, part: Part) -> Part:
        self.callback(part.close)
        return part

    def client(self, *topics: str, qos: int = 0) -> Client:
        client = self.own(Client(self.broker.port))
        for topic in topics:
            client.subscribe(topic, qos)
        return client

    def bridge(self, displays: dict[str, Any], web_port: int | None = None) -> Bridge:
        """Returns once it has announced them all."""
        name = next(iter(displays))
        file = self.folder / f"{name}.yaml"
        config = {"mqtt": {"server": f"127.0.0.1:{self.broker.port}"}, "displays": displays}
        file.write_text(
            json.dumps(config | ({"web": {"listen": f"127.0.0.1:{web_port}", "edit": True}} if web_port else {}))
        )
        client = self.client(f"dell2mqtt/bridge/{name}/availability")
        bridge = self.own(Bridge([PROGRAM, "run", "--config", file], self.folder / f"{name}.log"))
        bridge.id = name
        client.receive("availability", b"online")
        return bridge
