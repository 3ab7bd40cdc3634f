import gzip
import os
import re
import shlex
import subprocess

import pytest

from parts import PROGRAM, ROOT, Service, Simulator, Watcher, eventually, mosquitto


def output(*command, **options):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True, **options).stdout


def expect_bridge(program, folder, own):
    broker = own(mosquitto(folder))
    watcher, display = own(Watcher(broker.port)), own(Simulator("p4317q"))
    flags = ("--port", display.port, "--model", "p4317q", "--server", f"127.0.0.1:{broker.port}")
    bridge = own(Service([program, "run", *flags], folder / "bridge.log"))
    eventually(lambda: watcher.last["dell2mqtt/p4317q/availability"], "online")
    watcher.client.publish("dell2mqtt/p4317q/brightness/set", "60")
    eventually(lambda: watcher.last["dell2mqtt/p4317q/brightness"], "60")
    assert bridge.stop() == 0


@pytest.fixture(scope="module")
def unpacked(deb, tmp_path_factory):
    folder = tmp_path_factory.mktemp("deb")
    output("dpkg-deb", "--raw-extract", deb, folder)
    return folder


def test_the_debs_program_runs_the_bridge_outside_the_checkout(deb, unpacked, tmp_path, own):
    assert "libpaho-mqtt" in output("dpkg-deb", "--field", deb, "Depends")
    assert os.access(unpacked / "DEBIAN/postinst", os.X_OK)
    expect_bridge(unpacked / "usr/bin/dell2mqtt", tmp_path, own)


def test_lintian_finds_no_error(deb):
    output("lintian", "--allow-root", "--fail-on", "error", deb)


def test_a_clone_installs_a_program_that_outlives_it(tmp_path, own):
    clone = tmp_path / "clone"
    output("git", "clone", "--quiet", f"file://{ROOT}", clone)
    output("scripts/build", cwd=clone, env={**os.environ, "BUILD_DIR": "build"})
    output("cmake", "--install", "build", "--prefix", tmp_path / "prefix", cwd=clone)
    output("rm", "-rf", clone)
    expect_bridge(tmp_path / "prefix/bin/dell2mqtt", tmp_path, own)


def unit_in(unpacked):
    (file,) = unpacked.glob("**/lib/systemd/system/dell2mqtt.service")
    return file.read_text()


def test_the_unit_is_valid_and_hardened(unpacked, tmp_path):
    text = unit_in(unpacked)
    unit = tmp_path / "dell2mqtt.service"
    unit.write_text(text.replace("ExecStart=dell2mqtt", f"ExecStart={PROGRAM}"))
    assert output("systemd-analyze", "verify", "--man=no", unit, stderr=subprocess.STDOUT) == ""
    output("systemd-analyze", "security", "--offline=true", "--threshold=25", unit)


def test_the_units_reload_checks_the_file_and_then_signals(unpacked, tmp_path, own):
    file = tmp_path / "dell2mqtt.yaml"
    broker = own(mosquitto(tmp_path))
    text = f"mqtt: {{server: '127.0.0.1:{broker.port}'}}\ndisplays:\n  a: {{model: p4317q, port: a}}\n"
    file.write_text(text)
    bridge = own(Service([PROGRAM, "run", "--config", file], tmp_path / "bridge.log"))
    eventually(lambda: "connected to" in bridge.output())
    (line,) = re.findall("^ExecReload=(.*)", unit_in(unpacked), re.M)
    command = shlex.split(line)
    env = {"PATH": f"{PROGRAM.parent}:{os.environ['PATH']}", "MAINPID": str(bridge.process.pid)}

    file.write_text(text + "  b: {model: p4317q}\n")
    assert subprocess.run(command, env=env, cwd=tmp_path).returncode == 2
    file.write_text(text + "  b: {model: p4317q, port: b}\n")
    assert subprocess.run(command, env=env, cwd=tmp_path).returncode == 0
    eventually(lambda: "reloaded: added b" in bridge.output())


def test_the_example_names_the_installed_schema_and_the_manual_the_installed_rules(unpacked):
    example = (unpacked / "usr/share/dell2mqtt/dell2mqtt.example.yaml").read_text()
    (schema,) = re.findall(r"\$schema=/(\S+)", example)
    assert (unpacked / schema).read_text() == output(PROGRAM, "schema")
    (rules,) = re.findall(r"- /(\S+/alerts.yaml)", (ROOT / "docs/monitoring.md").read_text())
    assert "DisplayDown" in (unpacked / rules).read_text()


def test_the_man_page_has_every_command(unpacked):
    page = gzip.decompress((unpacked / "usr/share/man/man1/dell2mqtt.1.gz").read_bytes()).decode()
    text = output("groff", "-man", "-Tascii", "-P-cbou", "-ww", input=page, stderr=subprocess.STDOUT)
    assert "warning:" not in text
    commands = re.findall(
        r"^  ([a-z][a-z-]+) ", output(PROGRAM, "--help").lower().split("subcommands:")[1], re.MULTILINE
    )
    assert len(commands) == 15
    assert [name for name in commands if not re.search(rf"^ +{name}\b", text, re.MULTILINE)] == []


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("pro", "probe"),
        ("run --se", "--server"),
        ("get --model p55", "p5524q"),
        ("get --model p5524q bri", "brightness"),
        (f"set --config {ROOT}/config/demo.yaml demo_c", "demo_cinema demo_classroom"),
        (f"status -c {ROOT}/config/demo.yaml --csv demo_a", "demo_all"),
        (f"set -c {ROOT}/config/demo.yaml demo_all video_m", "video_mode="),
        (f"get demo_desk -c {ROOT}/config/demo.yaml --json pip_m", "pip_mode"),
        ("get den --section pi", "picture"),
    ],
)
def test_completion(unpacked, line, expected):
    script = """source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1))
        _dell2mqtt "$1" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"; echo "${COMPREPLY[@]}" """
    file = unpacked / "usr/share/bash-completion/completions/dell2mqtt"
    assert output("bash", "-c", script, file, PROGRAM, *line.split()).strip() == expected
