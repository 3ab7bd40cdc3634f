"""Photographs each view of the console, with the demo and with 200 displays: scripts/screenshots runs it."""

import contextlib
import itertools
import json
import sys
import tempfile
from pathlib import Path

from console import building

from browser import Browser
from parts import PROGRAM, Service, free_port


def main(out):
    out.mkdir(parents=True, exist_ok=True)
    port = free_port()
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name, contextlib.ExitStack() as stack:
        folder = Path(name)
        demo = Service([PROGRAM, "demo", "--broker-port", "0", "--web-port", str(port)], folder / "demo.log", port)
        stack.callback(demo.stop)
        browser = stack.enter_context(contextlib.closing(Browser(folder)))

        def overview():
            browser.expect("td", "HDMI 1")
            browser.click("thead input")
            browser.expect("[aria-label=Setting]", "Volume")
            browser.choose("[aria-label=Setting]", "volume")

        def diagnose():
            browser.click("button", "Verify")
            browser.expect("pre", "Working")
            browser.expect(".frames td", "firmware")

        def activity():
            rooms.api("displays/room_5/set", {"volume": 5, "mute": "ON"})
            rooms.api("displays/room_5/set", {"volume": 500})
            rooms.watcher.client.publish("dell2mqtt/room_5/source/set", "S-Video")
            rooms.fleets["1609wx"].tell("@5 set status standby")
            browser.expect(".activity", "Switched off")

        def restore():
            backup = rooms.api("displays/room_1/backup")["state"] | {"contrast": 30, "brightness": 70, "wireless": "ON"}
            (file := folder / "room_1.json").write_text(json.dumps(backup))
            browser.expect("h2", "Backup")
            browser.upload("[type=file]", file)
            browser.expect("dialog button:enabled", "Restore")

        def scene():
            browser.click("button", "Save as a scene")
            browser.expect("dialog button:enabled", "Save")

        def outcome():
            browser.expect(".note", "Temperature alert")
            for room in (2, 117, 3):
                browser.click(f"[value=room_{room}]")
            browser.click("button", "Switch on 3")
            browser.expect(".outcome", "Done on 2")

        def setup():
            browser.click("button", "Probe")
            browser.expect("pre", "displays")

        def problems():
            browser.expect(".note", "Temperature alert")
            for room in (1, 3):
                browser.click(f"[value=room_{room}]")
            browser.expect("button:enabled", "Switch on 2")

        rooms = stack.enter_context(building(folder, 200))
        rooms.fleets["1609wx"].tell("@42 set temperature_alert ON")
        rooms.api("displays/room_42/get", {})
        rooms.fleets["1609wx"].tell("@2 set status standby")
        rooms.fleets["p5524q"].tell("@17 unplug")
        demo_url = f"http://127.0.0.1:{port}/#/"
        views = {
            "building": (rooms.url, problems),
            "offline": (rooms.url + "#/displays/room_117", lambda: browser.expect("output")),
            "standby": (rooms.url + "#/displays/room_2", lambda: browser.expect("output")),
            "overview": (demo_url, overview),
            "projector": (demo_url + "displays/demo_cinema", lambda: browser.expect("output", "M0R001")),
            "monitor": (demo_url + "displays/demo_desk", lambda: browser.expect("output", "M2C104")),
            "diagnose": (demo_url + "displays/demo_meeting_room/diagnose", diagnose),
            "activity": (rooms.url + "#/displays/room_5/activity", activity),
            "restore": (rooms.url + "#/displays/room_6", restore),
            "scene": (demo_url + "displays/demo_cinema", scene),
            "setup": (demo_url + "setup", setup),
        }
        # The second changes what the first shows.
        for some in (views, {"outcome": (rooms.url, outcome)}):
            for (view, (url, prepare)), is_phone in itertools.product(some.items(), (False, True)):
                browser.be_phone(is_phone)
                browser.open(url)
                prepare()
                browser.run("scrollTo(0, 0), document.activeElement.blur()")
                for scheme in ("light", "dark"):
                    browser.prefer(scheme)
                    name = f"console-{view}-{'phone' if is_phone else 'desktop'}-{scheme}"
                    browser.photograph(out / f"{name}.png")
                    browser.photograph(out / f"{name}-whole.png", whole=True)
        assert browser.faults == []


if __name__ == "__main__":
    main(Path(sys.argv[1]))
