"""Headless Chromium, driven through its DevTools protocol with real clicks and keys."""

import base64
import json
import urllib.request
from pathlib import Path
from typing import Any

import websocket

from parts import Service, eventually, free_port

FLAGS = """--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking --no-proxy-server
    --disable-component-update --disable-sync --disable-dev-shm-usage --hide-scrollbars""".split()
KEY_CODES = {
    "Tab": 9,
    "Enter": 13,
    "End": 35,
    "Home": 36,
    "ArrowLeft": 37,
    "ArrowUp": 38,
    "ArrowRight": 39,
    "ArrowDown": 40,
}
DESKTOP, PHONE = (1280, 900), (390, 844)


class Browser(Service):
    def __init__(self, folder: Path) -> None:
        port = free_port()
        flags = [*FLAGS, f"--user-data-dir={folder}/chromium", f"--remote-debugging-port={port}"]
        # The two names stand for other sites, on loopback.
        rules = "MAP other.example 127.0.0.1, MAP home.example 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
        # It opens only the tests' own pages, and its sandbox doesn't start as root or in most containers.
        flags += [f"--host-resolver-rules={rules}", "--no-sandbox"]
        super().__init__(["chromium", *flags, "about:blank"], folder / "chromium.log", port)

        def pages() -> list[Any]:
            return [
                p for p in json.load(urllib.request.urlopen(f"http://127.0.0.1:{port}/json")) if p["type"] == "page"
            ]

        self.socket = websocket.create_connection(eventually(pages)[0]["webSocketDebuggerUrl"], suppress_origin=True)
        self.faults: list[str] = []
        """Uncaught exceptions, and breaches of the content security policy."""
        self.downloads = folder / "downloads"
        for domain in ("Page", "Runtime", "Log"):
            self.call(f"{domain}.enable")
        self.call("Browser.setDownloadBehavior", behavior="allow", downloadPath=str(self.downloads))
        self.resize(DESKTOP)

    def call(self, method: str, **params: Any) -> Any:
        self.socket.send(json.dumps({"id": 1, "method": method, "params": params}))
        while "id" not in (message := json.loads(self.socket.recv())):
            is_breach = message["method"] == "Log.entryAdded" and message["params"]["entry"]["source"] == "security"
            if is_breach or message["method"] == "Runtime.exceptionThrown":
                self.faults.append(json.dumps(message["params"]))
        return message.get("result", {})

    def run(self, script: str) -> Any:
        answer = self.call("Runtime.evaluate", expression=script, returnByValue=True, awaitPromise=True)
        return answer.get("result", {}).get("value")

    def open(self, url: str) -> None:
        self.call("Page.navigate", url="about:blank")
        eventually(lambda: self.run("location.href"), "about:blank")
        self.call("Page.navigate", url=url)

    def resize(self, size: tuple[int, int], scale: int = 1) -> None:
        self.call(
            "Emulation.setDeviceMetricsOverride", width=size[0], height=size[1], deviceScaleFactor=scale, mobile=False
        )

    def prefer(self, scheme: str) -> None:
        self.call("Emulation.setEmulatedMedia", features=[{"name": "prefers-color-scheme", "value": scheme}])

    def _shown(self, selector: str, text: str = "") -> str:
        return f"""[...document.querySelectorAll({json.dumps(selector)})]
            .filter(e => e.checkVisibility() && e.textContent.includes({json.dumps(text)}))"""

    def texts(self, selector: str) -> list[str]:
        return self.run(f"{self._shown(selector)}.map(e => e.textContent)") or []

    def expect(self, selector: str, text: str = "") -> None:
        """Waits until a visible element has the text."""
        eventually(lambda: any(text in found for found in self.texts(selector)) or self.texts(selector), True)

    def value(self, selector: str) -> Any:
        return self.run(f"document.querySelector({json.dumps(selector)})?.value")

    def click(self, selector: str, text: str = "") -> None:
        # What is still loading may move it.
        script = f"""(() => {{ if (document.querySelector("[aria-busy=true]")) return;
            const e = {self._shown(selector, text)}[0]; e?.scrollIntoView({{block: "center"}});
            const box = e?.getBoundingClientRect();
            return box && [box.x + box.width / 2, box.y + box.height / 2]; }})()"""
        x, y = eventually(lambda: self.run(script))
        for kind in ("mousePressed", "mouseReleased"):
            self.call("Input.dispatchMouseEvent", type=kind, x=x, y=y, button="left", clickCount=1)

    def focus(self, selector: str) -> None:
        eventually(lambda: self.run(f"(e => e && (e.focus(), true))({self._shown(selector)}[0])"))

    def press(self, *keys: str) -> None:
        for key in keys:
            fields = {"key": key, "code": key, "windowsVirtualKeyCode": KEY_CODES[key]}
            self.call("Input.dispatchKeyEvent", type="keyDown", text="\r" if key == "Enter" else "", **fields)
            self.call("Input.dispatchKeyEvent", type="keyUp", **fields)

    def type(self, selector: str, text: str) -> None:
        self.focus(selector)
        self.run("document.activeElement.select()")
        self.call("Input.insertText", text=text)

    def choose(self, selector: str, value: str) -> None:
        """In a list, with the keys."""
        self.focus(selector)
        self.press("Home")
        for _ in range(100):
            if self.value(selector) == value:
                return
            self.press("ArrowDown")
        raise AssertionError(f"{selector} has no {value}")

    def upload(self, selector: str, file: Path) -> None:
        field = self.call("Runtime.evaluate", expression=f"document.querySelector({json.dumps(selector)})")
        self.call("DOM.setFileInputFiles", objectId=field["result"]["objectId"], files=[str(file)])

    def downloaded(self, name: str) -> str:
        """Waits for the file, and takes it away."""
        file = self.downloads / name
        text: str = eventually(lambda: file.exists() and file.read_text()) or ""
        file.unlink()
        return text

    def photograph(self, file: Path, whole: bool = False) -> None:
        file.write_bytes(base64.b64decode(self.call("Page.captureScreenshot", captureBeyondViewport=whole)["data"]))

    def close(self) -> None:
        self.stop()
