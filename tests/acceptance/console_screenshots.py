"""Photographs each view of the demo's console: scripts/screenshots runs it."""

import contextlib
import sys
import tempfile
from pathlib import Path

from browser import DESKTOP, PHONE, Browser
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
            browser.focus("select")
            browser.press("ArrowDown")
            browser.expect("h2", "demo_all")

        def diagnose():
            browser.click("button", "Verify")
            browser.expect("pre", "Working")
            browser.expect(".frames td", "firmware")

        def setup():
            browser.click("button", "Probe")
            browser.expect("pre", "displays")

        views = {
            "overview": ("", overview),
            "projector": ("displays/demo_cinema", lambda: browser.expect("output", "M0R001")),
            "monitor": ("displays/demo_desk", lambda: browser.expect("output", "M2C104")),
            "diagnose": ("displays/demo_meeting_room/diagnose", diagnose),
            "setup": ("setup", setup),
        }
        for width, size, scheme in (("desktop", DESKTOP, "light"), ("phone", PHONE, "dark")):
            browser.resize(size)
            browser.prefer(scheme)
            for view, (path, prepare) in views.items():
                browser.open(f"http://127.0.0.1:{port}/#/{path}")
                prepare()
                browser.run("scrollTo(0, 0), document.activeElement.blur()")
                browser.photograph(out / f"console-{view}-{width}.png")
                browser.photograph(out / f"console-{view}-{width}-whole.png", whole=True)
        assert browser.faults == []


if __name__ == "__main__":
    main(Path(sys.argv[1]))
