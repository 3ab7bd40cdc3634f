"""Headless Firefox, driven through WebDriver BiDi. It takes the same calls as a Chromium page, apart from touches."""

import base64
import itertools
import json
from pathlib import Path
from typing import Any

import websocket

from browser import DESKTOP, Page
from parts import Service, eventually, free_port

KEYS = {"Tab": "\ue004", "Enter": "\ue006", "Escape": "\ue00c", "End": "\ue010", "Home": "\ue011"}
KEYS |= {"ArrowLeft": "\ue012", "ArrowUp": "\ue013", "ArrowRight": "\ue014", "ArrowDown": "\ue015"}


def write_profile(folder: Path, downloads: Path) -> None:
    """Whatever isn't for loopback goes to a proxy that isn't there."""
    preferences: dict[str, Any] = {"network.proxy.type": 1, "network.proxy.failover_direct": False}
    for scheme in ("http", "ssl"):
        preferences |= {f"network.proxy.{scheme}": "127.0.0.1", f"network.proxy.{scheme}_port": free_port()}
    preferences |= {"network.proxy.allow_bypass": False, "network.trr.mode": 5, "network.dns.forceResolve": "127.0.0.1"}
    preferences |= {"browser.download.folderList": 2, "browser.download.dir": str(downloads)}
    preferences["browser.download.alwaysOpenPanel"] = False
    lines = [f"user_pref({json.dumps(name)}, {json.dumps(value)});\n" for name, value in preferences.items()]
    folder.mkdir()
    (folder / "user.js").write_text("".join(lines))


class Firefox(Page):
    def __init__(self, folder: Path) -> None:
        port, self.downloads = free_port(), folder / "downloads"
        write_profile(folder / "firefox", self.downloads)
        command = ["firefox-esr", "--headless", f"--profile={folder}/firefox", f"--remote-debugging-port={port}"]
        self.service = Service(command, folder / "firefox.log", port, {"HOME": str(folder)})
        eventually(lambda: "WebDriver BiDi listening" in self.service.output())
        self.socket = websocket.create_connection(f"ws://127.0.0.1:{port}/session", suppress_origin=True)
        self.faults, self.numbers = [], itertools.count(1)
        self.call("session.new", capabilities={"alwaysMatch": {"unhandledPromptBehavior": {"default": "accept"}}})
        self.call("session.subscribe", events=["log.entryAdded"])
        self.context = self.call("browsingContext.create", type="tab")["context"]
        self.resize(DESKTOP)

    def call(self, method: str, **params: Any) -> Any:
        number = self.send(method, **params)
        while (message := json.loads(self.socket.recv())).get("id") != number:
            if message.get("params", {}).get("type") == "javascript":
                self.faults.append(message["params"]["text"])
        return message.get("result", {})

    def _evaluate(self, script: str) -> Any:
        answer = self.call("script.evaluate", expression=script, target={"context": self.context}, awaitPromise=True)
        return answer.get("result", {})

    def run(self, script: str) -> Any:
        def plain(remote: Any) -> Any:
            return [plain(each) for each in remote["value"]] if remote.get("type") == "array" else remote.get("value")

        return plain(self._evaluate(script))

    def open(self, url: str) -> None:
        for each in ("about:blank", url):
            self.call("browsingContext.navigate", context=self.context, url=each, wait="complete")

    def resize(self, size: tuple[int, int], scale: int = 1, is_mobile: bool = False) -> None:
        self.call("browsingContext.setViewport", context=self.context, viewport={"width": size[0], "height": size[1]})

    def _perform(self, device: str, actions: list[dict[str, Any]]) -> None:
        source = {"type": device, "id": device, "actions": actions}
        self.call("input.performActions", context=self.context, actions=[source])

    def click_at(self, x: float, y: float, count: int = 1) -> None:
        """It counts the clicks of a double click by itself."""
        presses = [{"type": kind, "button": 0} for kind in ("pointerDown", "pointerUp")]
        self._perform("pointer", [{"type": "pointerMove", "x": round(x), "y": round(y)}, *presses])

    def press(self, *keys: str) -> None:
        strokes = [{"type": kind, "value": KEYS.get(key, key)} for key in keys for kind in ("keyDown", "keyUp")]
        self._perform("key", strokes)

    def insert(self, text: str) -> None:
        self.press(*text)

    def upload(self, selector: str, file: Path) -> None:
        field = {"sharedId": self._evaluate(f"document.querySelector({json.dumps(selector)})")["sharedId"]}
        self.call("input.setFiles", context=self.context, element=field, files=[str(file)])

    def photograph(self, file: Path, whole: bool = False) -> None:
        origin = "document" if whole else "viewport"
        picture = self.call("browsingContext.captureScreenshot", context=self.context, origin=origin)
        file.write_bytes(base64.b64decode(picture["data"]))

    def close(self) -> None:
        self.service.stop()
