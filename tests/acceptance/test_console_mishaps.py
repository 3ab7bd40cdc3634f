"""What a network or a proxy does to the page, and what the page mustn't take from its reader."""

import contextlib
import signal

import pytest
from console import Console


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


def test_a_lost_script_leaves_advice(console, browser):
    with browser.window("about:blank") as page:
        with intercepting(page, "*/slider.js", "Fetch.failRequest", errorReason="ConnectionReset"):
            page.open(console.url)
            page.expect("main", "reload the page")
        page.open(console.url)
        page.expect("tbody", "Den")
        assert "reload the page" not in page.texts("main")[0]


def test_a_prefix_that_a_proxy_leaves_on_is_named(console):
    assert "take its own prefix off" in console.api("../displays/")["error"]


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
