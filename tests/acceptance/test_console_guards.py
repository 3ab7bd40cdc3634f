"""The console's API, and each of its guards."""

import concurrent.futures
import contextlib
import json
import socket
import subprocess
from pathlib import Path

import pytest
from console import Console, OtherSite

from parts import PROGRAM, Simulator, eventually

DISPLAYS = {"den": {"model": "1609wx"}}
PASSWORD = "pä$$ w#rd \U0001f511"
BEARER = {"Authorization": f"Bearer {PASSWORD}".encode()}


@pytest.fixture
def console(tmp_path):
    with Console(tmp_path, DISPLAYS) as console:
        yield console


@pytest.fixture
def locked(tmp_path):
    with Console(tmp_path, DISPLAYS, password=PASSWORD) as console:
        yield console


def test_a_script_gets_the_states_and_results_that_mqtt_has(console):
    result = console.api("displays/den/set", {"volume": 3, "transaction": "t"})
    assert result == {"status": "ok", "transaction": "t", "data": {"volume": 3}}
    eventually(lambda: json.loads(console.watcher.last["dell2mqtt/den/result"] or "0"), {**result, "display": "den"})
    eventually(
        lambda: console.api("displays")["den"]["state"] == json.loads(console.watcher.last["dell2mqtt/den/state"])
    )
    assert console.api("displays/den")["info"] == json.loads(console.watcher.last["dell2mqtt/den/info"])
    assert json.loads(console.raw(b"GET /api/displays HTTP/1.0\r\nHost: localhost\r\n\r\n").split(b"\r\n\r\n")[1])[
        "den"
    ]

    for method, path in (
        ("POST", "displays/hall/set"),
        ("POST", "groups/den/set"),
        ("GET", ""),
    ):
        assert console.request(method, "/api/" + path, {"volume": 4}).status == 404, path
    assert console.request("GET", "/../CMakeLists.txt").status == 404
    assert console.simulators["den"].state()["volume"] == 3


def test_an_address_beyond_loopback_is_refused_without_a_guard(tmp_path):
    (file := tmp_path / "c.yaml").write_text("web: {listen: '0.0.0.0:8232'}")
    refusal = subprocess.run([PROGRAM, "check", "--config", file], capture_output=True, text=True)
    assert refusal.returncode == 2
    assert "c.yaml:1: " in refusal.stderr and "set web.password" in refusal.stderr


def test_a_port_that_is_taken_ends_the_bridge_with_the_cause(console):
    second = subprocess.run([PROGRAM, "run", "--config", console.file], capture_output=True, text=True)
    assert second.returncode == 1
    assert f"web.listen: can't listen on 127.0.0.1:{console.port}: Address already in use" in second.stderr


def test_with_a_trusted_proxy_nobody_else_is_answered(tmp_path):
    with Console(tmp_path, DISPLAYS, behind_ingress=True) as console:
        for path in ("/", "/api/displays"):
            assert console.request("GET", path, X_Forwarded_For="127.0.0.2").status == 403


def test_the_api_wants_the_password_and_slows_wrong_ones(locked):
    for path in ("displays", "changes", "ports", "displays/den/frames", "homeassistant/package.yaml"):
        assert locked.request("GET", "/api/" + path).status == 401
    assert locked.request("POST", "/api/displays/den/set", {"volume": 3}).status == 401
    with concurrent.futures.ThreadPoolExecutor(30) as pool:
        guesses = pool.map(lambda n: locked.request("GET", "/api/displays", Authorization=f"Bearer {n}"), range(30))
    assert {guess.status for guess in guesses} == {401, 429}
    assert locked.simulators["den"].state()["volume"] == 10
    assert locked.api("displays/den/set", {"volume": 3}, **BEARER)["status"] == "ok"
    assert "w#rd" not in locked.request("GET", "/api/changes", **BEARER).text + locked.bridge.output()


def test_the_page_asks_for_the_password(locked, browser):
    browser.open(locked.url + "#/displays/den")
    browser.type("#password", "wrong")
    browser.press("Enter")
    browser.expect("[role=alert]", "The password is wrong")
    browser.type("#password", PASSWORD)
    browser.press("Enter")
    browser.click("#setting-mute-ON")
    locked.expect_real("den", "mute", "ON")


@pytest.mark.parametrize("host", ["other.example", "127.0.0.1"])
def test_another_site_in_the_browser_can_neither_read_nor_command(console, browser, host):
    with contextlib.closing(OtherSite()) as other:
        browser.open(f"http://{host}:{other.server_port}/")
        browser.expect("p", "Another site")
        for url in (console.url, f"http://home.example:{console.port}/"):
            assert browser.run(f"fetch('{url}api/displays').then(r => r.text(), () => 'blocked')") == "blocked"
            post = """{method: "POST", mode: "no-cors", body: '{"volume": 3}'}"""
            assert browser.run(f"fetch('{url}api/displays/den/set', {post}).catch(() => 0).then(() => 'ended')")
        browser.run(f"document.body.append(Object.assign(document.createElement('iframe'), {{src: '{console.url}'}}))")
        eventually(lambda: browser.run("1") and any("frame-ancestors" in fault for fault in browser.faults))
    # As after a change of that name's address.
    browser.open(f"http://other.example:{console.port}/api/displays")
    browser.expect("body", "put it in web.url")
    assert console.simulators["den"].state()["volume"] == 10
    assert console.request("POST", "/api/displays/den/set", {"volume": 3}, Origin="http://other.example").status == 403
    browser.faults.clear()


def test_the_policy_stops_a_script_that_isnt_the_pages_own(console, browser):
    browser.open(console.url)
    browser.expect("h1")
    browser.run("document.head.append(Object.assign(document.createElement('script'), {text: 'window.ran = 1'}))")
    assert browser.run("window.ran") is None
    eventually(lambda: browser.run("1") and any("Content Security Policy" in fault for fault in browser.faults))
    browser.faults.clear()


def test_allow_holds(console):
    for key in ("factory_reset", "change_password"):
        assert console.api("displays/den/set", {key: "12345678"})["code"] == "forbidden"
    assert console.api("displays/den/set", {"raw": "00"})["code"] == "unknown_setting"
    assert console.simulators["den"].state() and console.simulators["den"].events == []


def test_a_probe_opens_nothing_but_a_listed_port(console):
    with (
        contextlib.closing(Simulator("p4317q", "--trace")) as pty,
        contextlib.closing(Simulator("p4317q", "--trace", "--tcp", "0")) as tcp,
    ):
        for port in (pty.port, tcp.port, tcp.port.replace("tcp", "rfc2217"), str(console.file), "", None, [pty.port]):
            assert console.request("POST", "/api/probe", {"port": port}).status == 403
        assert pty.state() and tcp.state() and pty.events == tcp.events == []


def test_bodies_and_headers_have_their_limits(console):
    assert console.api("displays/den/set", '{"volume": 3}'.ljust(16 * 1024))["status"] == "ok"
    for body in ('{"volume": 4}'.ljust(16 * 1024 + 1), iter([b'{"volume": 4}', b" " * 200_000])):
        assert console.request("POST", "/api/displays/den/set", body).status == 413
    assert console.request("GET", "/", Cookie="a" * 15_000).status == 200
    assert console.request("GET", "/", Cookie="a" * 17_000).status == 431
    assert console.raw(b"\x16\x03\x01 hello\r\n\r\n").startswith(b"HTTP/1.1 400")
    assert console.api("displays/den/verify", {"write": "yes"})["code"] == "invalid_value"
    assert console.simulators["den"].state()["volume"] == 3


def test_stalled_browsers_hold_up_nobody_and_are_let_go(console):
    def descriptors():
        return len(list(Path(f"/proc/{console.bridge.process.pid}/fd").iterdir()))

    before = descriptors()
    with contextlib.ExitStack() as stack:
        for index in range(150):
            connection = stack.enter_context(socket.create_connection(("127.0.0.1", console.port)))
            # Half never finish their request, and half never read the answers to theirs.
            request = b"GET /style.css HTTP/1.1\r\nHost: localhost\r\n\r\n"
            connection.sendall(request * 400 if index % 2 else request[:-2])
        assert console.api("displays/den/set", {"volume": 3})["status"] == "ok"
        assert descriptors() <= before + 72
        eventually(lambda: descriptors() <= before)
