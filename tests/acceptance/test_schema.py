"""The JSON Schema that editors use, against the manual's examples and against `check`."""

import json
import re
import subprocess

import pytest
import yaml
from jsonschema import Draft7Validator

from parts import PROGRAM, ROOT, every_key


def schema(*options):
    found = json.loads(subprocess.check_output([PROGRAM, "schema", *options]))
    Draft7Validator.check_schema(found)
    return found


def faults(text, *options):
    return [error.message for error in Draft7Validator(schema(*options)).iter_errors(yaml.safe_load(text))]


def examples():
    """Each block of the manual that has one of our top-level keys. An indented one is a part of a display."""
    ours = schema()["properties"].keys()
    for page in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]:
        for block in re.findall(r"```yaml\n(.*?)```", page.read_text(), re.DOTALL):
            if block.startswith("    "):
                yield "displays:\n  den:\n    model: p4317q\n" + block
            elif ours & set(re.findall(r"^([a-z_]+):", block, re.MULTILINE)):
                yield block


def test_every_example_passes():
    files = [(ROOT / "config" / name).read_text() for name in ("dell2mqtt.example.yaml", "demo.yaml")]
    blocks = list(examples())
    assert len(blocks) >= 10
    assert {text: faults(text) for text in [*blocks, *files, every_key(ROOT)] if faults(text)} == {}


@pytest.mark.parametrize(
    ("keys", "is_good"),
    [
        ("model: Dell P4317Q, groups: 'a, b', timeout: 500 ms, silent_standby: 'Yes', name: 101", True),
        ("model: 4220, baud: '9600', poll: {slow: 1min}, scenes: {Film: {power: ON, volume: 5}}, gap: ", True),
        ("model: p4317", False),
        ("model: 1609", False),
        ("name: Den", False),
        ("model: p4317q, group: a", False),
        ("model: p4317q, timeout: soon", False),
        ("model: p4317q, silent_standby: maybe", False),
        ("model: p4317q, poll: 5", False),
        ("model: p4317q, scenes: [Film]", False),
    ],
)
def test_it_agrees_with_check(tmp_path, keys, is_good):
    (file := tmp_path / "dell2mqtt.yaml").write_text(f"displays: {{den: {{port: /dev/a, {keys}}}}}")
    is_taken = subprocess.run([PROGRAM, "check", "--config", file], capture_output=True).returncode == 0
    assert (faults(file.read_text()) == [], is_taken) == (is_good, is_good)


def test_it_takes_the_users_own_models(tmp_path):
    (tmp_path / "mine.yaml").write_text("name: Mine\nextends: p4317q\n")
    text = "displays: {den: {port: /dev/a, model: mine}}"
    assert faults(text) and not faults(text, "--models-dir", tmp_path)
