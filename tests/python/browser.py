"""Headless Chromium, driven through its DevTools protocol with real clicks, touches and keys."""

import base64
import contextlib
import itertools
import json
import urllib.request
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import websocket

from parts import Service, eventually, free_port

FLAGS = """--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking --no-proxy-server
    --disable-component-update --disable-sync --disable-dev-shm-usage --hide-scrollbars""".split()
KEY_CODES = {
    "Tab": 9,
    "Enter": 13,
    "Escape": 27,
    "End": 35,
    "Home": 36,
    "ArrowLeft": 37,
    "ArrowUp": 38,
    "ArrowRight": 39,
    "ArrowDown": 40,
}
DESKTOP, PHONE = (1280, 900), (390, 844)


class Page:
    """A window, or a frame from another site."""

    downloads: Path

    def __init__(self, address: str) -> None:
        self.socket = websocket.create_connection(address, suppress_origin=True)
        self.faults: list[str] = []
        """Uncaught exceptions, and breaches of the content security policy."""
        self.dialogs: list[str] = []
        """The kinds of the browser's own dialogs, each of which is accepted."""
        self.on_event: Callable[[str, Any], None] = lambda method, params: None
        self.numbers = itertools.count(1)
        for domain in ("Page", "Runtime", "Log"):
            self.call(f"{domain}.enable")

    def send(self, method: str, **params: Any) -> int:
        """Doesn't wait for the answer."""
        number = next(self.numbers)
        self.socket.send(json.dumps({"id": number, "method": method, "params": params}))
        return number

    def call(self, method: str, **params: Any) -> Any:
        number = self.send(method, **params)
        while (message := json.loads(self.socket.recv())).get("id") != number:
            if "id" in message:
                continue
            self.on_event(message["method"], message["params"])
            if message["method"] == "Page.javascriptDialogOpening":
                self.dialogs.append(message["params"]["type"])
                self.send("Page.handleJavaScriptDialog", accept=True)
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

    def resize(self, size: tuple[int, int], scale: int = 1, is_mobile: bool = False) -> None:
        self.call(
            "Emulation.setDeviceMetricsOverride",
            width=size[0],
            height=size[1],
            deviceScaleFactor=scale,
            mobile=is_mobile,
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

    def place_of(self, selector: str, text: str = "", across: float = 0.5) -> tuple[float, float]:
        """Waits until it is enabled, scrolls it into view, and waits until it is at rest there."""
        # What is still loading may move it.
        script = f"""(async () => {{ if (document.querySelector("[aria-busy=true]")) return;
            const e = {self._shown(selector, text)}[0];
            if (!e || e.matches(":disabled")) return;
            const isLaidOut = e.checkVisibility({{contentVisibilityAuto: true}});
            e.scrollIntoView({{block: "center"}});
            if (!isLaidOut) return;
            const box = e.getBoundingClientRect();
            for (const _ of [1, 2]) await new Promise(done => (requestAnimationFrame(done), setTimeout(done, 500)));
            if (JSON.stringify(e.getBoundingClientRect()) != JSON.stringify(box)) return;
            return [box.x + box.width * {across}, box.y + box.height / 2]; }})()"""
        x, y = eventually(lambda: self.run(script))
        return x, y

    def drawn(self) -> None:
        self.run("new Promise(done => requestAnimationFrame(() => setTimeout(done)))")

    def click_at(self, x: float, y: float, count: int = 1) -> None:
        """`count` is 2 for the second half of a double click."""
        for kind in ("mousePressed", "mouseReleased"):
            self.call("Input.dispatchMouseEvent", type=kind, x=x, y=y, button="left", clickCount=count)

    def click(self, selector: str, text: str = "") -> None:
        self.click_at(*self.place_of(selector, text))

    def touch(self, phase: str, *points: tuple[float, float]) -> None:
        """A finger's "Start", a "Move" through the points, or its "End"."""
        for fingers in [[{"x": x, "y": y}] for x, y in points] or [[]]:
            self.call("Input.dispatchTouchEvent", type=f"touch{phase}", touchPoints=fingers)

    def be_phone(self, is_phone: bool = True) -> None:
        self.resize(PHONE if is_phone else DESKTOP, is_mobile=is_phone)
        self.call("Emulation.setTouchEmulationEnabled", enabled=is_phone)

    def focus(self, selector: str) -> None:
        eventually(lambda: self.run(f"(e => e && (e.focus(), !e.matches(':disabled')))({self._shown(selector)}[0])"))

    def press(self, *keys: str) -> None:
        for key in keys:
            fields = {"key": key, "code": key, "windowsVirtualKeyCode": KEY_CODES[key]}
            self.call("Input.dispatchKeyEvent", type="keyDown", text="\r" if key == "Enter" else "", **fields)
            self.call("Input.dispatchKeyEvent", type="keyUp", **fields)

    def type(self, selector: str, text: str) -> None:
        self.focus(selector)
        self.run("document.activeElement.select()")
        self.insert(text)

    def insert(self, text: str) -> None:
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

    def photograph(self, file: Path, whole: bool = False) -> None:
        file.write_bytes(base64.b64decode(self.call("Page.captureScreenshot", captureBeyondViewport=whole)["data"]))

    def downloaded(self, name: str) -> str:
        """Waits for the file, and takes it away."""
        file = self.downloads / name
        text: str = eventually(lambda: file.exists() and file.read_text()) or ""
        file.unlink()
        return text


class Browser(Page):
    """The program, and its first window."""

    def __init__(self, folder: Path) -> None:
        self.port = free_port()
        flags = [*FLAGS, f"--user-data-dir={folder}/chromium", f"--remote-debugging-port={self.port}"]
        # The two names stand for other sites, on loopback.
        rules = "MAP other.example 127.0.0.1, MAP home.example 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
        # It opens only the tests' own pages, and its sandbox doesn't start as root or in most containers.
        flags += [f"--host-resolver-rules={rules}", "--no-sandbox"]
        self.service = Service(["chromium", *flags, "about:blank"], folder / "chromium.log", self.port)
        super().__init__(self._find("type", "page"))
        self.downloads = folder / "downloads"
        self.call("Browser.setDownloadBehavior", behavior="allow", downloadPath=str(self.downloads))
        self.resize(DESKTOP)

    def _find(self, field: str, value: str) -> str:
        def addresses() -> list[str]:
            with urllib.request.urlopen(f"http://127.0.0.1:{self.port}/json") as answer:
                return [target["webSocketDebuggerUrl"] for target in json.load(answer) if target[field] == value]

        return eventually(addresses)[0]

    @contextlib.contextmanager
    def window(self, url: str) -> Iterator[Page]:
        """A further one, which is visible too."""
        target = self.call("Target.createTarget", url="about:blank", newWindow=True)["targetId"]
        page = Page(self._find("id", target))
        try:
            page.resize(DESKTOP)
            page.open(url)
            yield page
        finally:
            self.faults += page.faults
            page.socket.close()
            self.call("Target.closeTarget", targetId=target)

    def frame(self) -> Page:
        return Page(self._find("type", "iframe"))

    def close(self) -> None:
        self.service.stop()
