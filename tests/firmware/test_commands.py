"""The commands that open a port themselves, each failure's words, and the manual's configurations."""

import base64
import json
import re
import socket
import socketserver
import subprocess
import sys
import threading
import urllib.parse
from pathlib import Path

import pytest
from devices import KEY, Device, OwnClient

from parts import PROGRAM, ROOT, Simulator, eventually

FIRST = "esphome://127.0.0.1/?port_name=RS-232 Port 1"


def program(*arguments):
    done = subprocess.run([PROGRAM, "--log-level", "trace", *arguments], capture_output=True, text=True, timeout=90)
    assert KEY[:8] not in done.stdout + done.stderr
    return done


def failure_on(port):
    done = program("get", "--port", port, "--model", "p4317q", "brightness")
    assert (done.returncode, done.stdout) == (1, "")
    return done.stderr.splitlines()[-1]


def test_esphomes_own_client_takes_the_front_for_a_device(own, front):
    client = own(OwnClient(front.port, KEY))
    assert [port.name for port in client.run(client.api.device_info()).serial_proxies][0] == "RS-232 Port 1"


def test_probe_doesnt_take_its_own_last_connection_for_another_client(front):
    front.close_delay = 0.7
    probe = program("probe", f"esphome://127.0.0.1:{front.port}/?key={KEY}&port_name=rs232port1")
    assert "model: p4317q" in probe.stdout, probe.stderr


@pytest.mark.parametrize("way", ["plain", "noise_psk", "key", "file"])
def test_probe_get_set_and_verify(device, front, tmp_path, way):
    start = f"esphome://127.0.0.1:{front.port}/?"
    (file := tmp_path / "key").write_text(KEY + "\r\n")
    port = {
        "plain": [FIRST],
        # As Home Assistant writes it.
        "noise_psk": [start + urllib.parse.urlencode({"port_name": "RS-232 Port 1", "noise_psk": KEY})],
        "key": [f"{start}key={KEY}&port_name=RS-232%20Port%201"],
        "file": [f"{start}port_name=rs232port1", "--encryption-key-file", file],
    }[way]
    probe = program("probe", *port)
    assert "model: p4317q" in probe.stdout, probe.stderr
    assert ("encryption_key: left out" in probe.stdout) == (way != "plain")
    display = ["--model", "p4317q", "--port", *port]
    assert program("set", *display, "brightness=7").returncode == 0
    assert device.displays["a"].state()["brightness"] == 7
    assert program("get", *display, "brightness").stdout == "brightness: 7\n"
    assert json.loads(program("check", *display).stdout)["displays"]["p4317q"]["port"].count("=") == 1
    if way == "key":
        assert program("verify", *display, "--write", "--out", tmp_path / "report").returncode == 0
        report = (tmp_path / "report").read_text()
        assert json.loads(report)["link"] == "esphome" and KEY[:8] not in report and "127.0.0.1" not in report


@pytest.mark.parametrize("words", [["--encryption-key", KEY], [f"--key={KEY}"], ["Port", f"1&key={KEY}&x"]])
def test_a_key_in_the_wrong_place_isnt_repeated(words):
    done = program("probe", FIRST, *words)
    assert done.returncode == 2 and "--encryption-key-file" in done.stderr


def test_it_sets_the_baud_rate(device):
    assert program("get", "--port", FIRST, "--model", "p4317q", "--baud", "4800", "brightness")
    assert "baud=4800, flow_ctrl=NO, parity=0, stop=1, data=8" in device.output()


def test_a_device_with_one_port_needs_no_name(own, tmp_path):
    own(Device("one-port", tmp_path, a="p5524q"))
    assert "model: p5524q" in program("probe", "esphome://localhost:6054").stdout


def test_uart_tcp_is_a_raw_server(device):
    assert "model: p5524q" in program("probe", "tcp://127.0.0.1:6638").stdout


def test_a_key_that_is_wrong_missing_or_needless_is_named(device, front):
    locked = f"esphome://127.0.0.1:{front.port}/?port_name=RS-232 Port 1"
    assert 'key is wrong for "front"' in failure_on(f"{locked}&key={base64.b64encode(bytes(range(32))).decode()}")
    assert "needs its encryption key" in failure_on(locked)
    assert "needs no key" in failure_on(f"{FIRST}&key={KEY}")


def test_a_port_that_is_unknown_or_taken_is_named(own, device):
    both = 'one of "RS-232 Port 1", "RS-232 Port 2"'
    assert f'no port "Port 3"; set port_name to {both}' in failure_on("esphome://127.0.0.1?port_name=Port 3")
    assert f"several ports; set port_name to {both}" in program("probe", "esphome://127.0.0.1").stderr
    other = own(OwnClient(device.port))
    assert other.run(other.api.serial_proxy_subscribe_await_response(0)).status == 0
    assert "another client has this port" in failure_on(FIRST)
    assert "Configuring" not in device.output()


def test_firmware_with_no_proxy_or_no_connection_to_spare_is_named(own, tmp_path):
    own(Device("no-proxy", tmp_path))
    assert "has no serial_proxy" in failure_on("esphome://127.0.0.1:6055")
    for _ in range(20):
        own(socket.create_connection(("127.0.0.1", 6055)))
    assert "all of its API connections are in use" in failure_on("esphome://127.0.0.1:6055")


@pytest.mark.parametrize("key", ["", f"?key={KEY}"])
@pytest.mark.parametrize("answer", [b"SSH-2.0-OpenSSH\r\n", b"\0\xff\xff\xff\x7f\1", None])
def test_a_host_that_isnt_esphome_is_named(key, answer):
    class Handler(socketserver.BaseRequestHandler):
        def handle(self):
            while heard := self.request.recv(1000):
                self.request.sendall(answer or heard)

    with socketserver.TCPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.handle_request, daemon=True).start()
        assert "doesn't answer as ESPHome does" in failure_on(f"esphome://127.0.0.1:{server.server_address[1]}{key}")


def test_a_raw_server_is_named(own):
    raw = own(Simulator("p4317q", "--tcp", "0")).port
    assert "for a raw serial server use tcp://" in failure_on(raw.replace("tcp", "esphome"))


def test_esphome_takes_the_manuals_configurations(tmp_path):
    board, proxy, raw = re.findall(
        r"```yaml\n(# (?:projector|for ).*?)```", (ROOT / "docs/esphome.md").read_text(), re.DOTALL
    )
    (tmp_path / "secrets.yaml").write_text(f'wifi_ssid: home\nwifi_password: "12345678"\napi_key: "{KEY}"')
    checks = []
    for name, text in {
        "proxy": board + proxy,
        "raw": board + raw,
        "wrong": board + raw.replace("role", "roll"),
    }.items():
        (file := tmp_path / f"{name}.yaml").write_text(text)
        checks.append(subprocess.Popen([Path(sys.executable).with_name("esphome"), "config", file]))
    eventually(lambda: [check.poll() for check in checks], [0, 0, 2])
