"""Installs ESPHome into a cache folder, builds each firmware of this folder there, and prints that folder."""

import shutil
import subprocess
import sys
from pathlib import Path

from pythons import newest_python

ESPHOME = "2026.10.0"
# Any dependency that it doesn't pin is resolved as of this day.
DATE = "2026-12-19"
HERE = Path(__file__).parent


def run(*command: str | Path) -> None:
    done = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, check=False)
    if done.returncode != 0:
        sys.exit(done.stdout)


def main() -> None:
    home = Path(sys.argv[1]).resolve() / f"esphome-{ESPHOME}"
    if not (home / "complete").exists():
        version, python = newest_python()
        if version < (3, 12):
            sys.exit("ESPHome needs Python 3.12 or later.")
        uv = Path(sys.executable).with_name("uv")
        pins = (HERE.parents[1] / "scripts/requirements.txt").read_text().split()
        tools = [pin for pin in pins if pin.startswith(("pytest==", "websocket-client=="))]
        run(uv, "venv", "-q", "--clear", "--python", python, home)
        install: list[str | Path] = [uv, "pip", "install", "-q", "--python", home, "--exclude-newer", DATE]
        run(*install, f"esphome=={ESPHOME}", "noiseprotocol", *tools)
        # ESPHome pins an older Paho, for a command that isn't used here.
        run(*install, *(pin for pin in pins if pin.startswith("paho-mqtt==")))
        (home / "complete").touch()
    for source in HERE.glob("*.yaml"):
        built = home / f"{source.stem}.built"
        if built.exists() and built.read_text() == source.read_text():
            continue
        run(home / "bin/esphome", "compile", shutil.copy(source, home))
        (program,) = home.glob(f".esphome/build/{source.stem}/.pioenvs/*/program")
        shutil.copy(program, home / "bin" / source.stem)
        built.write_text(source.read_text())
    print(home)


if __name__ == "__main__":
    main()
