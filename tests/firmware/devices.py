"""ESPHome's firmware, its own client, and a front that adds the encryption which the Linux build lacks."""

import asyncio
import base64
import contextlib
import socket
import socketserver
import struct
import sys
import threading
import time
from collections.abc import Callable, Coroutine
from pathlib import Path
from typing import Any, BinaryIO, TypeVar

from aioesphomeapi import APIClient
from cryptography.exceptions import InvalidTag
from noise.connection import NoiseConnection

from parts import Service, Simulator

T = TypeVar("T")
# With each character that a URL treats in a special way.
KEY = base64.b64encode(b"\xfb\xff" * 16).decode()
PORTS = {"two-ports": 6053, "one-port": 6054, "no-proxy": 6055}


class Device(Service):
    """The firmware, with a simulator of each of `models` on the UART of that name."""

    def __init__(self, firmware: str, folder: Path, **models: str) -> None:
        (uarts := folder / firmware).mkdir()
        options = ("--warm-up", "1", "--cool-down", "1")
        self.displays = {uart: Simulator(model, "--link", uarts / uart, *options) for uart, model in models.items()}
        program = Path(sys.executable).with_name(firmware)
        # It logs by lines only to a terminal, unless it is told to.
        script = 'mount --bind "$0" /mnt && exec stdbuf -oL "$1"'
        command: list[str | Path] = ["unshare", "--mount", "sh", "-c", script, uarts, program]
        super().__init__(command, folder / f"{firmware}.log", PORTS[firmware], {"ESPHOME_PREFDIR": str(uarts)})

    def close(self) -> None:
        super().close()
        for display in self.displays.values():
            display.close()


class OwnClient:
    """aioesphomeapi, with which Home Assistant connects."""

    def __init__(self, port: int, key: str | None = None) -> None:
        self.loop = asyncio.new_event_loop()
        self.thread = threading.Thread(target=self.loop.run_forever, daemon=True)
        self.thread.start()

        async def connect() -> Any:
            api = APIClient("127.0.0.1", port, None, noise_psk=key)
            await api.connect(login=True)
            return api

        self.api = self.run(connect())

    def run(self, work: Coroutine[Any, Any, T]) -> T:
        return asyncio.run_coroutine_threadsafe(work, self.loop).result(90)

    def close(self) -> None:
        self.run(self.api.disconnect(force=True))
        self.loop.call_soon_threadsafe(self.loop.stop)
        self.thread.join()


def read(stream: BinaryIO, size: int) -> bytes:
    data = stream.read(size)
    if len(data) < size:
        raise EOFError
    return data


def read_varint(stream: BinaryIO) -> int:
    byte = read(stream, 1)[0]
    return byte if byte < 128 else byte - 128 + 128 * read_varint(stream)


def varint(number: int) -> bytes:
    return bytes([number]) if number < 128 else bytes([number % 128 + 128]) + varint(number // 128)


class Front(socketserver.ThreadingTCPServer):
    """The device's side of the encryption, by another Noise library. Behind it is the firmware's plain API."""

    daemon_threads = True

    def __init__(self, device_port: int) -> None:
        super().__init__(("127.0.0.1", 0), self.Handler)
        self.device_port, self.port = device_port, self.socket.getsockname()[1]
        self.cut: set[socket.socket] = set()
        """Nothing passes on these, in either way, and not even their end."""
        self.clients: list[socket.socket] = []
        self.devices: list[socket.socket] = []
        self.close_delay = 0.0
        """How long a connection's end takes to reach the device, as when Wi-Fi loses it once."""
        self.tamper: Callable[[bytes], bytes] = lambda frame: frame
        threading.Thread(target=self.serve_forever, daemon=True).start()

    def close(self) -> None:
        self.shutdown()
        self.server_close()
        self.drop_devices()

    def drop_devices(self) -> None:
        for device in self.devices:
            with contextlib.suppress(OSError):
                device.shutdown(socket.SHUT_RDWR)

    class Handler(socketserver.BaseRequestHandler):
        server: "Front"

        def send(self, body: bytes) -> None:
            if self.request not in self.server.cut:
                self.request.sendall(b"\1" + struct.pack(">H", len(body)) + body)

        def receive(self) -> bytes:
            kind, size = struct.unpack(">BH", read(self.input, 3))
            if kind != 1:
                self.send(b"\1Bad indicator byte")
                raise EOFError
            return read(self.input, size)

        def shake_hands(self) -> None:
            self.noise = NoiseConnection.from_name(b"Noise_NNpsk0_25519_ChaChaPoly_SHA256")
            self.noise.set_as_responder()
            self.noise.set_psks(base64.b64decode(KEY))
            self.noise.set_prologue(b"NoiseAPIInit\0\0" + self.receive())
            self.noise.start_handshake()
            self.send(b"\1front\0aabbccddeeff\0")
            try:
                self.noise.read_message(self.receive()[1:])
            except InvalidTag:
                self.send(b"\1Handshake MAC failure")
                raise EOFError from None
            self.send(b"\0" + self.noise.write_message())

        def pass_answers(self, device: socket.socket) -> None:
            with contextlib.suppress(EOFError, OSError), device.makefile("rb") as stream:
                while read(stream, 1):
                    size, kind = read_varint(stream), read_varint(stream)
                    self.send(
                        self.server.tamper(self.noise.encrypt(struct.pack(">HH", kind, size) + read(stream, size)))
                    )
            with contextlib.suppress(OSError):
                if self.request not in self.server.cut:
                    self.request.shutdown(socket.SHUT_RDWR)

        def handle(self) -> None:
            self.input = self.request.makefile("rb")
            self.server.clients.append(self.request)
            device = None
            with contextlib.suppress(EOFError, OSError):
                self.request.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                self.shake_hands()
                device = socket.create_connection(("127.0.0.1", self.server.device_port))
                device.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                self.server.devices.append(device)
                threading.Thread(target=self.pass_answers, args=(device,), daemon=True).start()
                while message := self.noise.decrypt(self.receive()):
                    kind, size = struct.unpack(">HH", message[:4])
                    if self.request not in self.server.cut:
                        device.sendall(b"\0" + varint(size) + varint(kind) + message[4:])
            time.sleep(self.server.close_delay)
            with contextlib.suppress(OSError):
                if device and self.request not in self.server.cut:
                    device.shutdown(socket.SHUT_RDWR)
