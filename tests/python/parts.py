"""The real parts that the Python tests and tools run on loopback: Mosquitto, the program and a client."""

import contextlib
import json
import os
import random
import re
import signal
import socket
import subprocess
import threading
import time
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeVar

import paho.mqtt.client as mqtt
from paho.mqtt.enums import CallbackAPIVersion

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = ROOT / os.environ.get("BUILD_DIR", "build") / "dell2mqtt"
T = TypeVar("T")
given_ports: set[int] = set()


def eventually(look: Callable[[], T], wanted: Any = ..., patience: float = 90) -> T:
    """Waits until `look` gives `wanted`, or else anything true."""
    deadline = time.monotonic() + patience
    while True:
        found = look()
        if found if wanted is ... else found == wanted:
            return found
        if time.monotonic() > deadline:
            raise AssertionError(f"waited for {wanted!r}, and still have {found!r}")
        time.sleep(0.05)


def every_key(source: Path) -> str:
    """A checkout's example configuration, with none of its keys commented out."""
    example = (source / "config/dell2mqtt.example.yaml").read_text()
    return re.sub(r"^( *)# ( *[a-z_]+:)", r"\1\2", example, flags=re.MULTILINE)


def is_listening(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def free_port() -> int:
    """Below the range that the kernel hands out, so that the port stays free while its server restarts."""
    while True:
        port = random.randrange(10000, 20000)
        # One that was given out before may not be in use yet.
        if port in given_ports:
            continue
        given_ports.add(port)
        with socket.socket() as probe, contextlib.suppress(OSError):
            probe.bind(("127.0.0.1", port))
            return port


class Service:
    """A process that can be stopped and started again, with all of its output in one file."""

    def __init__(
        self, command: Sequence[str | Path], log: Path, port: int = 0, env: Mapping[str, str] | None = None
    ) -> None:
        self.command, self.log, self.port, self.env = command, log, port, {**os.environ, **(env or {})}
        self.start()

    def start(self) -> None:
        with self.log.open("a") as log:
            self.process = subprocess.Popen(
                self.command, stdin=subprocess.DEVNULL, stdout=log, stderr=log, env=self.env, cwd=self.log.parent
            )
        if self.port:
            eventually(lambda: is_listening(self.port) or self.process.poll() is not None)
            assert self.process.poll() is None, self.output()

    def stop(self, how: int = signal.SIGTERM) -> int:
        self.process.send_signal(how)
        return self.process.wait(90)

    def output(self) -> str:
        return self.log.read_text()

    def close(self) -> None:
        self.stop(signal.SIGKILL)


def mosquitto(folder: Path, settings: str = "allow_anonymous true") -> Service:
    port = free_port()
    file = folder / "mosquitto.conf"
    file.write_text(f"user root\nset_tcp_nodelay true\nlistener {port} 127.0.0.1\n{settings}\n")
    return Service(["/usr/sbin/mosquitto", "-c", file], folder / "mosquitto.log", port)


class Simulator:
    def __init__(self, model: str, *options: str | Path) -> None:
        command = [PROGRAM, "simulate", model, *options]
        self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
        count = int(str(options[options.index("--count") + 1])) if "--count" in options else 1
        self.ports = [self._line() for _ in range(count)]
        self.port = self.ports[0]
        self.events: list[str] = []
        self.lock = threading.Lock()

    def _line(self) -> str:
        assert self.process.stdout
        line: str = self.process.stdout.readline()
        assert line, "the simulator has ended"
        return line.strip()

    def tell(self, command: str) -> str:
        with self.lock:
            print(command, file=self.process.stdin, flush=True)
            while not (line := self._line()).startswith(("ok", "error")):
                self.events.append(line)
        assert line.startswith("ok"), line
        return line.removeprefix("ok").strip()

    def state(self) -> Any:
        return json.loads(self.tell("get"))

    def close(self) -> None:
        self.process.terminate()
        self.process.communicate()


class Watcher:
    """A client that keeps the newest payload of each topic."""

    def __init__(self, port: int, topic: str = "#", login: tuple[str, str] | None = None) -> None:
        self.last: dict[str, str] = defaultdict(str)
        self.on_message: Callable[[str, str], None] = lambda topic, payload: None
        subscribed = threading.Event()
        self.client = mqtt.Client(CallbackAPIVersion.VERSION2, f"watcher-{random.getrandbits(32):x}")
        if login:
            self.client.username_pw_set(*login)
        self.client.reconnect_delay_set(1, 1)
        self.client.on_connect = lambda client, *_: client.subscribe(topic)
        self.client.on_subscribe = lambda *_: subscribed.set()
        self.client.on_message = lambda _client, _data, message: self._take(message.topic, message.payload.decode())
        self.client.connect("127.0.0.1", port)
        self.client.loop_start()
        if not subscribed.wait(10):
            self._connect_again()
            assert subscribed.wait(30)

    def _connect_again(self) -> None:
        """amqtt may never read a connection that came as it cleared up after another client."""
        if isinstance(connection := self.client.socket(), socket.socket):
            connection.shutdown(socket.SHUT_RDWR)

    def _take(self, topic: str, payload: str) -> None:
        self.last[topic] = payload
        self.on_message(topic, payload)

    def close(self) -> None:
        self.client.disconnect()
        self.client.loop_stop()
