"""Installs Home Assistant, Node-RED and axe-core into a cache folder, and prints the shell variables that name them."""

import json
import os
import shlex
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

from pythons import newest_python

# The newest Home Assistant for each Python, and a date soon after its release, by which the
# dependencies that it doesn't pin are resolved.
RELEASES = [
    ((3, 14, 2), "2026.12.2", "2026-12-19"),
    ((3, 13, 2), "2026.2.3", "2026-03-01"),
    ((3, 13, 0), "2025.4.4", "2025-05-01"),
    ((3, 12, 0), "2025.1.4", "2025-02-01"),
]
NODE_RED = "4.1.18"
AXE_CORE = "4.14.1"
# What the suite's configuration loads, and what Home Assistant imports whatever that says.
COMPONENTS = """
    alexa analytics assist_pipeline assist_satellite automation backup blueprint camera cloud config conversation
    frontend hassio history infrared logbook lovelace media_player mqtt onboarding radio_frequency recorder
    scene script stream template tts universal usb
""".split()


def run(*command: str | Path) -> None:
    subprocess.run(command, check=True, stdout=sys.stderr)


def requirements(package: Path) -> set[str]:
    waiting, seen, needed = list(COMPONENTS), set(), set()
    while waiting:
        name = waiting.pop()
        manifest = package / "components" / name / "manifest.json"
        if name in seen or not manifest.exists():
            continue
        seen.add(name)
        fields = json.loads(manifest.read_text())
        needed.update(fields.get("requirements", []))
        waiting += fields.get("dependencies", [])
    return needed


def install_home_assistant(cache: Path) -> Path:
    version, python = newest_python()
    usable = [(release, date) for least, release, date in RELEASES if version >= least]
    if not usable:
        sys.exit("Home Assistant needs Python 3.12 or later. Install one, or set HASS to another install's hass.")
    release, date = usable[0]
    home = cache / f"homeassistant-{release}"
    if not (home / "complete").exists():
        uv = Path(sys.executable).with_name("uv")
        install: list[str | Path] = [uv, "pip", "install", "-q", "--python", home, "--exclude-newer", date]
        run(uv, "venv", "-q", "--clear", "--python", python, home)
        run(*install, f"homeassistant=={release}")
        package = next(home.glob("lib/*/site-packages/homeassistant"))
        run(*install, "-c", package / "package_constraints.txt", *sorted(requirements(package)))
        (home / "complete").touch()
    return home / "bin" / "hass"


def install_from_npm(cache: Path, package: str, version: str) -> Path:
    home = cache / f"{package}-{version}"
    if not (home / "complete").exists():
        run("npm", "install", "--silent", "--no-audit", "--no-fund", "--prefix", home, f"{package}@{version}")
        (home / "complete").touch()
    return home / "node_modules"


def main() -> None:
    cache = Path(sys.argv[1])
    installers: dict[str, Callable[[], Path]] = {
        "HASS": lambda: install_home_assistant(cache),
        "NODE_RED": lambda: install_from_npm(cache, "node-red", NODE_RED) / ".bin/node-red",
        "AXE_CORE": lambda: install_from_npm(cache, "axe-core", AXE_CORE) / "axe-core/axe.min.js",
    }
    for variable, install in installers.items():
        print(f"export {variable}={shlex.quote(os.environ.get(variable) or str(install()))}")


if __name__ == "__main__":
    main()
