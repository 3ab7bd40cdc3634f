"""Finds a Python that is new enough for Home Assistant and ESPHome."""

import os
import subprocess
from pathlib import Path


def newest_python() -> tuple[tuple[int, ...], Path]:
    folders = [Path(folder) for folder in os.get_exec_path()]
    folders += Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv")).glob("versions/*/bin")
    found = []
    for python in {path for folder in folders for path in folder.glob("python3.[0-9][0-9]")}:
        answer = subprocess.run([python, "-V"], capture_output=True, text=True, check=False)
        version = answer.stdout.removeprefix("Python ").strip().split(".")
        if all(part.isdigit() for part in version):
            found.append((tuple(map(int, version)), python))
    return max(found)
