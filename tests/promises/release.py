"""What a release offers, and a small site with which users' files are made and opened again."""

import contextlib
import json
import re
import subprocess
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from parts import PROGRAM, Service, Simulator, Watcher, eventually, mosquitto


def program(*arguments: str | Path) -> str:
    return subprocess.check_output([PROGRAM, *arguments], text=True)


def without_folder(text: str, folder: Path) -> str:
    """A record is made in one folder, and is read in another."""
    return text.replace(str(folder), "<folder>")


def checked(configuration: Path) -> str:
    return without_folder(program("check", "--config", configuration), configuration.parent)


def verify(model: str, simulator: Simulator, out: Path, *flags: str) -> Any:
    """The report, once the simulator is closed."""
    with contextlib.closing(simulator):
        program("verify", "--port", simulator.port, "--model", model, "--out", out, *flags)
    return json.loads(out.read_text())


def command_line() -> Iterator[str]:
    for command in re.findall(r"^  ([a-z]+) ", program("--help").lower().split("subcommands:")[1], re.MULTILINE):
        for flags in re.findall(r"^ {2,6}(-[\w-]+(?:, *-[\w-]+)*)", program(command, "--help"), re.MULTILINE):
            yield from (f"flag {command} {flag}" for flag in re.split(", *", flags))


def settings(model: str, described: dict[str, Any]) -> Iterator[str]:
    for key, setting in described.items():
        limits = [setting[limit] for limit in ("min", "max", "step") if limit in setting]
        abilities = [ability for ability in ("readable", "writable") if setting[ability]]
        yield " ".join(map(str, ["setting", model, key, setting["kind"], *limits, *abilities]))
        yield from (f"label {model} {key} {label}" for label in setting.get("options", []))


def entities(model: str, discovery: dict[str, Any]) -> Iterator[str]:
    yield f"device {model} {' '.join(discovery['device']['identifiers'])}"
    for entity in discovery["components"].values():
        topics = [entity[topic] for topic in ("state_topic", "command_topic") if topic in entity]
        yield " ".join(["entity", entity["default_entity_id"], entity["unique_id"], *topics])


class Site(contextlib.ExitStack[None]):
    """A broker, with a client that watches all of it."""

    def __init__(self, folder: Path) -> None:
        super().__init__()
        self.folder = folder
        self.broker = self.enter_context(contextlib.closing(mosquitto(folder)))
        self.watcher = self.enter_context(contextlib.closing(Watcher(self.broker.port)))

    def simulate(self, file: Path, *options: str) -> dict[str, Simulator]:
        """Each display of this configuration, on its port."""
        return {
            name: self.enter_context(
                contextlib.closing(Simulator(display["model"], "--link", self.folder / display["port"], *options))
            )
            for name, display in json.loads(program("check", "--config", file))["displays"].items()
        }

    def run(self, file: Path) -> Service:
        """Returns once all is announced. The file's bridge_id is "site"."""
        command = [str(PROGRAM), "run", "--config", str(file), "--server", f"127.0.0.1:{self.broker.port}"]
        bridge = self.enter_context(contextlib.closing(Service(command, self.folder / "bridge.log")))
        eventually(lambda: self.watcher.last["dell2mqtt/bridge/site/availability"], "online")
        return bridge

    def send(self, display: str, scene: str) -> Any:
        result = f"dell2mqtt/{display}/result"
        self.watcher.last[result] = ""
        self.watcher.client.publish(f"dell2mqtt/{display}/set", scene)
        return json.loads(eventually(lambda: self.watcher.last[result]))


def offer(folder: Path, models_dir: Path | None = None) -> list[str]:
    """A line for each thing that a user may have written against."""
    lines = list(command_line())
    own = ["--models-dir", str(models_dir)] if models_dir else []
    displays = {}
    for model in (line.split()[0] for line in program("models", *own).splitlines()[1:]):
        described = json.loads(program("models", model, "--json", *own))["settings"]
        lines += settings(model, described)
        guarded = [key for key, setting in described.items() if setting.get("guarded")]
        displays[model] = {"model": model, "port": str(folder / model), "allow": guarded}

    file = folder / "every-model.json"
    file.write_text(json.dumps({"bridge_id": "site", "models_dir": str(models_dir or ""), "displays": displays}))
    with Site(folder) as site:
        site.run(file)
        for model in displays:
            lines += entities(model, json.loads(site.watcher.last[f"homeassistant/device/dell2mqtt_{model}/config"]))
    return lines
