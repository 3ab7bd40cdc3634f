"""Photographs the demo's dashboard and device pages in headless Chromium: scripts/screenshots runs it."""

import base64
import json
import os
import subprocess
import sys
import tempfile
import time
import urllib.request
from pathlib import Path

import websocket
from home import Site

from parts import PROGRAM, ROOT, Service, eventually, free_port

# Whether the page has drawn rows of entities, wherever they are among its shadow roots.
HAS_ROWS = """(function has(root) { return [...root.querySelectorAll('*')].some(
    e => e.localName == 'state-badge' || (e.shadowRoot && has(e.shadowRoot))); })(document)"""


class Browser(Service):
    def __init__(self, folder):
        port = free_port()
        flags = """--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking
            --disable-component-update --disable-sync --hide-scrollbars""".split()
        flags += [f"--user-data-dir={folder}/chromium", f"--remote-debugging-port={port}"]
        flags += ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
        flags += ["--no-sandbox"] if os.geteuid() == 0 else []
        super().__init__(["chromium", *flags, "about:blank"], folder / "chromium.log", port)
        pages = eventually(
            lambda: [
                p for p in json.load(urllib.request.urlopen(f"http://127.0.0.1:{port}/json")) if p["type"] == "page"
            ]
        )
        self.socket = websocket.create_connection(pages[0]["webSocketDebuggerUrl"], suppress_origin=True)

    def call(self, method, **params):
        self.socket.send(json.dumps({"id": 1, "method": method, "params": params}))
        while "id" not in (answer := json.loads(self.socket.recv())):
            pass
        return answer.get("result", {})

    def photograph(self, url, size, file):
        self.call(
            "Emulation.setDeviceMetricsOverride", width=size[0], height=size[1], deviceScaleFactor=1, mobile=False
        )
        self.call("Page.navigate", url=url)
        eventually(lambda: self.call("Runtime.evaluate", expression=HAS_ROWS).get("result", {}).get("value"))
        time.sleep(3)  # Icons and fonts arrive last, and nothing says when.
        file.write_bytes(base64.b64decode(self.call("Page.captureScreenshot")["data"]))

    def close(self):
        self.stop()


def main(out):
    out.mkdir(parents=True, exist_ok=True)
    demo = json.loads(subprocess.check_output([PROGRAM, "check", "--config", ROOT / "config/demo.yaml"]))["displays"]
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder, Site(Path(folder), demo, "demo") as site:
        site.start()
        site.add_home_assistant()
        hass = site.hass
        hass.expect("sensor.demo_meeting_room_firmware", "M2C104")
        site.watcher.client.publish(
            "dell2mqtt/demo_cinema/set", '{"source": "HDMI-A", "video_mode": "Movie", "freeze": "OFF"}'
        )
        browser = site.own(Browser(site.folder))
        tokens = {
            **hass.tokens,
            "hassUrl": hass.url,
            "clientId": hass.url + "/",
            "expires": (time.time() + 1500) * 1000,
        }
        stored = {"hassTokens": json.dumps(tokens), "dockedSidebar": json.dumps("always_hidden")}
        script = f"Object.assign(localStorage, {json.dumps(stored)})"
        browser.call("Page.enable")
        browser.call("Page.addScriptToEvaluateOnNewDocument", source=script)
        for id in demo:
            pages = {"dashboard": f"/dell-displays/dell-{id}", "device": "/config/devices/device/" + hass.device_id(id)}
            for page, path in pages.items():
                for width, size in {"desktop": (1400, 1000), "phone": (400, 1600)}.items():
                    browser.photograph(hass.url + path, size, out / f"{id}-{page}-{width}.png")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
