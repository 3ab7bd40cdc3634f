"""What a network or a proxy does to the page, and what the page mustn't take from its reader."""

import contextlib
import http.client
import signal

import pytest
from console import Console

from parts import eventually


@pytest.fixture
def console(tmp_path):
    with Console(tmp_path, {"den": {"model": "1609wx"}}, edit=True) as console:
        yield console


@contextlib.contextmanager
def intercepting(page, pattern, method, **answer):
    """Gives each request for such an address this answer, in place of the bridge's."""

    def take(event, params):
        if event == "Fetch.requestPaused":
            page.send(method, requestId=params["requestId"], **answer)

    page.on_event = take
    page.call("Fetch.enable", patterns=[{"urlPattern": pattern}])
    yield
    page.call("Fetch.disable")


@pytest.mark.parametrize(("status", "name", "value"), [(302, "Location", "/login"), (200, "Content-Type", "text/html")])
def test_a_proxys_login_page_is_named(console, browser, status, name, value):
    with browser.window(console.url + "#/displays/den") as page:
        page.expect("#setting-mute-ON")
        answer = {"responseCode": status, "responseHeaders": [{"name": name, "value": value}]}
        with intercepting(page, "*/api/*", "Fetch.fulfillRequest", **answer):
            page.click("#setting-mute-ON")
            page.expect(".outcome", "wants a login")


def test_a_proxy_that_cuts_each_wait_short_is_no_outage(console, browser):
    with browser.window(console.url) as page:
        page.expect("tbody", "Den")
        page.run(
            "new MutationObserver(() => (window.warned = true))"
            ".observe(document.querySelector('#alert'), {childList: true})"
        )
        waits = []

        def take(event, params):
            if event != "Fetch.requestPaused":
                return
            if "since=0&" in params["request"]["url"]:
                page.send("Fetch.continueRequest", requestId=params["requestId"])
            else:
                waits.append(params)
                page.send("Fetch.fulfillRequest", requestId=params["requestId"], responseCode=504)

        page.on_event = take
        page.call("Fetch.enable", patterns=[{"urlPattern": "*/api/changes*"}])
        console.api("displays/den/set", {"brightness": 7})
        eventually(lambda: page.run("true") and len(waits) >= 3)
        assert not page.run("window.warned")


def test_a_click_that_an_outage_holds_up_does_nothing_nor_does_one_behind_it(console, browser):
    def clock():
        return int(console.request("GET", "/").headers["Dell2mqtt-Clock"])

    with browser.window(console.url + "#/displays/den") as page:
        page.expect("#setting-mute-ON")
        held = []
        page.on_event = lambda event, params: held.append(params) if event == "Fetch.requestPaused" else None
        page.call("Fetch.enable", patterns=[{"urlPattern": "*/set"}])
        page.click("#setting-mute-ON")
        request = eventually(lambda: page.run("true") and held)[0]
        page.click("#setting-mute-ON")
        second = clock()
        eventually(lambda: clock() > second + 10_000)
        page.call("Fetch.continueRequest", requestId=request["requestId"])
        page.call("Fetch.continueRequest", requestId=eventually(lambda: page.run("true") and held[1:])[0]["requestId"])
        page.expect(".outcome", "held up")
        assert console.simulators["den"].state()["mute"] == "OFF"
        page.call("Fetch.disable")
        page.click("#setting-mute-ON")
        page.expect("#setting-mute-ON[aria-pressed=true]")


def test_https_to_the_console_is_named_in_the_log(console):
    with pytest.raises(OSError):
        http.client.HTTPSConnection("127.0.0.1", console.port).connect()
    eventually(lambda: "not https://" in console.bridge.output())


def test_a_lost_script_leaves_advice(console, browser):
    with browser.window("about:blank") as page:
        with intercepting(page, "*/slider.js", "Fetch.failRequest", errorReason="ConnectionReset"):
            page.open(console.url)
            page.expect("main", "reload the page")
        page.open(console.url)
        page.expect("tbody", "Den")
        assert "reload the page" not in page.texts("main")[0]


def test_a_prefix_that_a_proxy_leaves_on_is_named(console):
    assert "take its own prefix off" in console.request("GET", "/displays/").text


def test_new_lines_leave_the_logs_rows_in_place(console, browser):
    browser.open(console.url + "#/setup")
    browser.expect(".log li", "the console is on")
    browser.run("window.row = document.querySelector('.log li'), true")
    console.bridge.process.send_signal(signal.SIGHUP)
    browser.expect(".log li:first-child", "reloaded")
    assert browser.run("row.isConnected")


def test_frames_from_a_pause_are_shown_after_it(console, browser):
    browser.open(console.url + "#/displays/den/diagnose")
    browser.expect(".meaning", "read status")
    browser.click("button", "Pause")
    assert console.api("displays/den/set", {"brightness": 7})["status"] == "ok"
    browser.expect("dl div:nth-child(3) dd", "1")
    assert "set brightness = 7" not in browser.texts(".meaning")
    browser.click("button", "Go on")
    browser.expect(".meaning", "set brightness = 7")


def test_a_form_takes_no_typing_while_it_saves(console, browser):
    browser.open(console.url + "#/displays/den/configure")
    browser.type("[name=area]", "Attic")
    console.bridge.process.send_signal(signal.SIGSTOP)
    try:
        browser.press("Enter")
        browser.expect("[name=area]:disabled")
    finally:
        console.bridge.process.send_signal(signal.SIGCONT)
    browser.expect(".outcome", "Saved")
    browser.expect("[name=area]:enabled")


def test_a_variable_that_is_passed_over_shows_on_the_page(console, browser):
    console.bridge.stop()
    console.bridge.env["DELL2MQTT_MQTT_HOST"] = "nas"
    console.bridge.start()
    browser.open(console.url)
    browser.expect("#alert", "DELL2MQTT_MQTT_HOST is unknown")
