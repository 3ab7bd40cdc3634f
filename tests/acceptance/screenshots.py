"""Photographs the demo's dashboard and device pages in headless Chromium: scripts/screenshots runs it."""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from home import Site

from browser import Browser
from parts import PROGRAM, ROOT, eventually

# Whether the page has drawn rows of entities, wherever they are among its shadow roots.
HAS_ROWS = """(function has(root) { return [...root.querySelectorAll('*')].some(
    e => e.localName == 'state-badge' || (e.shadowRoot && has(e.shadowRoot))); })(document)"""


def photograph(browser, url, size, file):
    browser.resize(size)
    browser.open(url)
    eventually(lambda: browser.run(HAS_ROWS))
    time.sleep(3)  # Icons and fonts arrive last, and nothing says when.
    browser.photograph(file)


def main(out):
    out.mkdir(parents=True, exist_ok=True)
    demo = json.loads(subprocess.check_output([PROGRAM, "check", "--config", ROOT / "config/demo.yaml"]))["displays"]
    for display in demo.values():
        del display["port"]
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder, Site(Path(folder), demo, "demo") as site:
        site.start()
        site.add_home_assistant()
        hass = site.hass
        hass.expect("sensor.demo_meeting_room_firmware", "M2C104")
        site.watcher.client.publish("dell2mqtt/demo_cinema/set", '{"scene": "Film", "freeze": "OFF"}')
        browser = site.own(Browser(site.folder))
        tokens = {
            **hass.tokens,
            "hassUrl": hass.url,
            "clientId": hass.url + "/",
            "expires": (time.time() + 1500) * 1000,
        }
        stored = {"hassTokens": json.dumps(tokens), "dockedSidebar": json.dumps("always_hidden")}
        script = f"Object.assign(localStorage, {json.dumps(stored)})"
        browser.call("Page.addScriptToEvaluateOnNewDocument", source=script)
        for id in demo:
            pages = {"dashboard": f"/dell-displays/dell-{id}", "device": "/config/devices/device/" + hass.device_id(id)}
            for page, path in pages.items():
                for width, size in {"desktop": (1400, 1000), "phone": (400, 1600)}.items():
                    photograph(browser, hass.url + path, size, out / f"{id}-{page}-{width}.png")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
