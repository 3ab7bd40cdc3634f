"""Sessions, and the console behind other people's proxies and in their frames."""

import concurrent.futures
import contextlib
import email.utils
import json
import os
import socket
import subprocess
import threading
import time
from pathlib import Path

import pytest
from console import Console, OtherSite

from parts import Service, eventually, free_port

DISPLAYS = {"den": {"model": "1609wx"}}
PASSWORD = "pä$$ w#rd"


@pytest.fixture
def locked(tmp_path):
    with Console(tmp_path, DISPLAYS, password=PASSWORD) as console:
        yield console


def sign_in(page, password=PASSWORD):
    page.type("#password", password)
    page.press("Enter")


def session(console, password=PASSWORD):
    return {"Dell2mqtt_Session": console.api("session", {"password": password})["session"]}


def saved_sessions(console):
    file = console.folder / "dell2mqtt.state/sessions.json"
    return json.loads(file.read_text())["sessions"] if file.exists() else []


def test_a_session_lasts_across_tabs_and_a_restart_until_it_is_signed_out(locked, browser):
    browser.open(locked.url)
    with browser.window(locked.url) as other:
        other.expect("h1", "Sign in")
        sign_in(browser)
        for page in (browser, other):
            page.expect("tbody", "Den")
        stored = browser.run("JSON.stringify([{...localStorage}, {...sessionStorage}, document.cookie])")
        token = browser.run("localStorage['dell2mqtt session /']")
        assert "w#rd" not in stored and token in stored
        assert token not in eventually(lambda: saved_sessions(locked))[0] + locked.bridge.output()

        locked.bridge.stop()
        browser.expect("#alert", "may be out of date")
        locked.bridge.start()
        eventually(lambda: browser.texts("#alert p"), [])
        browser.click("button", "Sign out")
        for page in (browser, other):
            page.expect("h1", "Sign in")
            assert page.texts("tbody") == []
    eventually(lambda: saved_sessions(locked), [])
    assert locked.request("GET", "/api/displays", Dell2mqtt_Session=token).status == 403


def test_another_password_ends_every_session(locked, browser):
    browser.open(locked.url)
    sign_in(browser)
    browser.expect("tbody", "Den")
    locked.config["web"]["password"] = "another"
    locked.reload()
    sign_in(browser, "another")
    browser.expect("tbody", "Den")


@pytest.mark.parametrize("text", ["", "{", '{"version": 1, "sessions": [1]}', '{"version": 2, "sessions": []}'])
def test_a_damaged_file_of_sessions_costs_only_a_sign_in(tmp_path, text):
    (tmp_path / "dell2mqtt.state").mkdir()
    (tmp_path / "dell2mqtt.state/sessions.json").write_text(text)
    with Console(tmp_path, DISPLAYS, password=PASSWORD) as console:
        assert "everyone must sign in to the console again" in console.bridge.output()
        assert "den" in console.api("displays", **session(console))


def test_the_first_version_of_the_file_of_sessions_is_read(tmp_path):
    (tmp_path / "dell2mqtt.state").mkdir()
    # HMAC-SHA256 of the password under the token, from RFC 4231.
    digest = "5bdcc146bf60754e6a042426089575c75a003f089d2739839dec58b964ec3843"
    (tmp_path / "dell2mqtt.state/sessions.json").write_text(json.dumps({"version": 1, "sessions": [digest]}))
    with Console(tmp_path, DISPLAYS, password="what do ya want for nothing?") as console:
        assert "den" in console.api("displays", Dell2mqtt_Session="Jefe")


def test_behind_nginx_with_auth_basic_each_password_is_asked_for_once(tmp_path, browser):
    port = free_port()
    url = f"http://home.example:{port}/displays/"
    with Console(tmp_path, DISPLAYS, password=PASSWORD, url=url) as console:
        (tmp_path / "users").write_text("owner:{PLAIN}outer\n")
        folders = "".join(
            f"{name}_temp_path {tmp_path};" for name in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
        )
        (file := tmp_path / "nginx.conf").write_text(f"""
            daemon off; master_process off; pid {tmp_path}/nginx.pid; events {{}}
            http {{ access_log off; {folders}
                server {{ listen 127.0.0.1:{port}; auth_basic home; auth_basic_user_file {tmp_path}/users;
                    location /displays/ {{
                        proxy_pass http://127.0.0.1:{console.port}/;
                        proxy_set_header X-Forwarded-For $remote_addr;
                    }} }} }}""")
        console.own(Service(["/usr/sbin/nginx", "-e", "stderr", "-c", file], tmp_path / "nginx.log", port))
        prompts = []

        def answer(method, event):
            if method == "Fetch.requestPaused":
                window.send("Fetch.continueRequest", requestId=event["requestId"])
            elif method == "Fetch.authRequired":
                prompts.append(event["request"]["url"])
                login = {"response": "ProvideCredentials", "username": "owner", "password": "outer"}
                window.send("Fetch.continueWithAuth", requestId=event["requestId"], authChallengeResponse=login)

        with browser.window("about:blank") as window:
            window.on_event = answer
            window.call("Fetch.enable", handleAuthRequests=True)
            window.open(url + "#/displays/den")
            sign_in(window, "wrong")
            window.expect("[role=alert]", "The password is wrong")
            sign_in(window)
            window.click("#setting-mute-ON")
            window.expect("#setting-mute-ON[aria-pressed=true]")
        assert len(prompts) == 1
        # As a kiosk has it.
        browser.open(url.replace("//", "//owner:outer@"))
        browser.expect("tbody", "Den")
        assert "wrong password from 127.0.0.1 (forwarded for 127.0.0.1)" in console.bridge.output()


def test_the_page_recovers_from_an_ingress_session_that_has_run_out(tmp_path, browser):
    with Console(tmp_path, DISPLAYS, behind_ingress=True) as console:
        browser.open(console.url + "#/displays/den")
        browser.expect("#setting-mute-OFF[aria-pressed=true]")
        console.ingress.has_expired = True
        console.simulators["den"].tell("set volume 3")
        browser.expect("#alert", "A proxy before the bridge doesn't let this browser in (HTTP 401)")
        assert browser.texts("#password") == []
        console.simulators["den"].tell("set mute ON")
        console.ingress.has_expired = False
        browser.expect("#setting-mute-ON[aria-pressed=true]:enabled")
        assert browser.texts("#alert p") == []


def test_a_devices_link_opens_its_page_in_the_addons_panel(tmp_path, browser):
    def heading():
        return browser.run("frames[0]?.document.querySelector('h1')?.textContent")

    with Console(tmp_path, DISPLAYS, behind_ingress=True, url="homeassistant://app/local_dell2mqtt") as console:
        announcement = eventually(lambda: console.watcher.last["homeassistant/device/dell2mqtt_den/config"])
        link = json.loads(announcement)["device"]["configuration_url"]
        check = "import sys, homeassistant.helpers.config_validation as cv; cv.configuration_url(sys.argv[1])"
        subprocess.run([Path(os.environ["HASS"]).with_name("python"), "-c", check, link], check=True)
        browser.open(link.replace("homeassistant:/", f"http://home.example:{console.ingress.server_port}"))
        eventually(heading, "Den")
        browser.run("frames[0].location.hash = '#/setup'")
        eventually(heading, "Set up")
        # As when the window changes its size.
        browser.run("new Promise(done => { frames[0].addEventListener('message', done); tell(); }).then(() => 0)")
        assert browser.run("frames[0].location.hash") == "#/setup"


def test_a_listed_site_may_frame_it_and_signing_in_works_there(locked, browser):
    # As Home Assistant's Webpage card and dashboard have it.
    sandbox = "allow-forms allow-modals allow-popups allow-pointer-lock allow-same-origin allow-scripts"

    def open_frame(host):
        browser.open(f"http://{host}:{other.server_port}/")
        browser.expect("p", "Another site")
        fields = {"src": locked.url + "#/displays/den", "sandbox": sandbox, "width": 900, "height": 700}
        browser.run(f"document.body.append(Object.assign(document.createElement('iframe'), {json.dumps(fields)}))")

    with contextlib.closing(OtherSite()) as other:
        locked.config["web"]["frame_ancestors"] = [f"http://home.example:{other.server_port}"]
        locked.reload()
        eventually(lambda: "home.example" in locked.request("GET", "/").headers["Content-Security-Policy"])
        open_frame("home.example")
        frame = browser.frame()
        frame.expect("h1", "Sign in")
        frame.run(
            f"document.querySelector('#password').value = {json.dumps(PASSWORD)}; document.forms[0].requestSubmit()"
        )
        frame.expect("#setting-mute-ON:enabled")
        frame.run("document.querySelector('#setting-mute-ON').click()")
        locked.expect_real("den", "mute", "ON")
        assert frame.faults == browser.faults == []

        open_frame("other.example")
        eventually(lambda: browser.run("1") and any("frame-ancestors" in fault for fault in browser.faults))
    browser.faults.clear()


def test_a_script_with_an_old_password_shuts_nobody_out_and_is_logged_once(locked):
    def ask(password):
        return locked.request("GET", "/api/displays", Authorization=f"Bearer {password}".encode()).status

    signed_in = session(locked)
    with concurrent.futures.ThreadPoolExecutor(20) as pool:
        assert set(pool.map(ask, ["old secret"] * 40)) == {401}
        assert ask(PASSWORD) == 200 and session(locked)

        # Guesses that all differ use up every turn.
        done = threading.Event()
        refusals = []

        def guess(start):
            for n in range(start, 10**9, 10):
                refusals.append(ask(n))
                if done.is_set():
                    return

        guessers = [pool.submit(guess, start) for start in range(10)]
        try:
            eventually(lambda: 429 in refusals)
            assert {locked.request("GET", "/api/displays", **signed_in).status for _ in range(20)} == {200}
        finally:
            done.set()
        concurrent.futures.wait(guessers)
    assert locked.bridge.output().count("wrong password") == 1
    assert "wrong password from 127.0.0.1" in locked.bridge.output() and "old secret" not in locked.bridge.output()


def test_it_speaks_http_as_clients_expect(tmp_path):
    with Console(tmp_path, DISPLAYS) as console:
        head = (
            b"POST /api/displays/den/set HTTP/1.1\r\nHost: localhost\r\nExpect: 100-Continue\r\nConnection: close\r\n"
        )
        with socket.create_connection(("127.0.0.1", console.port), timeout=90) as connection:
            connection.sendall(head + b"Content-Length: 13\r\n\r\n")
            answer = connection.makefile("rb")
            assert answer.readline() + answer.readline() == b"HTTP/1.1 100 Continue\r\n\r\n"
            connection.sendall(b'{"volume": 3}')
            assert answer.read().endswith(b'{"volume":3}}')
        assert console.raw(head + b"Content-Length: 20000\r\n\r\n").startswith(b"HTTP/1.1 413")

        for method, path, allowed in (
            ("GET", "/api/displays/den/set", "POST"),
            ("PUT", "/api/displays/den/verify", "POST, GET, DELETE, HEAD"),
            ("POST", "/api/configuration/mqtt", "PUT"),
            ("POST", "/", "GET, HEAD"),
        ):
            answer = console.request(method, path, {"volume": 4})
            assert (answer.status, answer.headers["Allow"]) == (405, allowed)
            sent = email.utils.parsedate_to_datetime(answer.headers["Date"])
            assert email.utils.format_datetime(sent, usegmt=True) == answer.headers["Date"]
            assert abs(sent.timestamp() - time.time()) < 600

        # As to a proxy. The host of the URL is the one that counts.
        curl = ["curl", "-s", "--noproxy", "*", console.url + "api/displays", "--request-target"]
        for host, words in (("localhost", '"volume":3'), ("other.example", "put it in web.url")):
            assert words in subprocess.check_output([*curl, f"http://{host}/api/displays/den?x=1"], text=True)
        assert console.simulators["den"].state()["volume"] == 3
