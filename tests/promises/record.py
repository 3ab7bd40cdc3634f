"""Writes what a release offers, and what its users store, into tests/data/releases/. See scripts/record-release."""

import json
import re
import shutil
import sys
import tempfile
from pathlib import Path

from page import PageBridge
from release import Site, checked, offer, program, verify, without_folder
from routes import routes

from parts import ROOT, Simulator, eventually, every_key

SITE = """\
bridge_id: site
displays:
  cinema: {model: 7700fullhd, port: ./cinema, sources: {HDMI-A: Apple TV}, groups: [all], allow: [factory_reset]}
  desk: {model: p5524q, port: ./desk, name: Büro, area: Upstairs, groups: [all]}
"""
SCENES = {
    "cinema": {"source": "Apple TV", "video_mode": "Movie", "brightness": 61, "volume": 3},
    "desk": {"source": "HDMI 2", "contrast": 44, "mute": "ON"},
}


def record_files(source: Path, out: Path) -> None:
    """The release's own examples stand for a user's: its configuration with every key, and its model files."""
    (out / "every-key.yaml").write_text(every_key(source))
    (out / "every-key.checked.json").write_text(checked(out / "every-key.yaml"))

    shutil.copytree(source / "config/models", out / "models")
    manual = (source / "docs/adding-a-model.md").read_text()
    name, text = re.findall(r"```yaml\n# models/(\S+)\n(.*?)```", manual, re.DOTALL)[0]
    (out / "own-model").mkdir()
    (out / "own-model" / name).write_text(text)
    (out / "own-model.json").write_text(program("models", Path(name).stem, "--json", "--models-dir", out / "own-model"))


def record_site(folder: Path, out: Path) -> None:
    (out / "site.yaml").write_text(SITE)
    file = Path(shutil.copy(out / "site.yaml", folder))
    with Site(folder) as site:
        simulators = site.simulate(file)
        bridge = site.run(file)
        last = site.watcher.last

        def save(display: str) -> None:
            assert site.send(display, json.dumps(SCENES[display]))["status"] == "ok"
            firmware = simulators[display].state()["firmware"]
            eventually(lambda: firmware in last[f"homeassistant/device/dell2mqtt_{display}/config"])
            (out / f"{display}.state.json").write_text(last[f"dell2mqtt/{display}/state"] + "\n")

        for display in SCENES:
            save(display)
        bridge.stop()
        eventually(lambda: last["dell2mqtt/desk/availability"], "offline")
    retained = {topic: text for topic, text in sorted(last.items()) if text and not topic.endswith(("/set", "/result"))}
    (out / "retained.json").write_text(json.dumps(retained, indent=0, ensure_ascii=False) + "\n")


def record_routes(source: Path, folder: Path, out: Path) -> None:
    lines = routes(folder)
    manual = (source / "docs/console.md").read_text() + (source / "docs/editing.md").read_text()
    for route in re.findall(r"^\| `([A-Z]+ /\S+)`", manual, re.MULTILINE):
        if not any(line.startswith(f"{route} 2") for line in lines):
            sys.exit(f"The manual has {route}. Add it to tests/promises/routes.py.")
    (out / "routes.txt").write_text("\n".join(lines) + "\n")


def record_page(folder: Path, out: Path) -> None:
    (own := folder / "page").mkdir()
    with PageBridge(own) as bridge:
        bridge.set_up()
        configuration = without_folder(bridge.client.look("GET /configuration.yaml"), own)
        kept = {"session": bridge.sign_in(), "configuration": configuration}
        shutil.copytree(bridge.state, out / "state", ignore=shutil.ignore_patterns("*.lock"))
    (out / "page.json").write_text(json.dumps(kept, indent=0, ensure_ascii=False) + "\n")


def record_reports(out: Path) -> None:
    (out / "reports").mkdir()
    for model in ("7700fullhd", "p5524q"):
        verify(model, Simulator(model, "--quiet"), out / f"reports/{model}.json", "--write", "--power")


def main() -> None:
    out = ROOT / "tests/data/releases" / program("--version").split()[1]
    if out.exists():
        sys.exit(f"{out} is already recorded. A new release needs a new version.")
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        (draft := folder / "draft").mkdir()
        (draft / "offer.txt").write_text("\n".join(offer(folder)) + "\n")
        record_files(Path(sys.argv[1]), draft)
        record_site(folder, draft)
        record_routes(Path(sys.argv[1]), folder, draft)
        record_page(folder, draft)
        record_reports(draft)
        shutil.copytree(draft, out)
    print(out)


if __name__ == "__main__":
    main()
