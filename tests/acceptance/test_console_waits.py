"""Nobody waits for another's warm-up, which here lasts until the test ends it."""

import contextlib
import json
import select
import socket

import pytest
from console import Console

from parts import eventually

DISPLAYS = {"den": {"model": "1609wx"}, "hall": {"model": "p5524q"}}


@pytest.fixture
def console(tmp_path):
    with Console(tmp_path, DISPLAYS) as console:
        console.simulators["den"].tell("fault endless_warm_up")
        console.simulators["den"].tell("set status standby")
        eventually(lambda: console.api("displays/den")["state"]["status"], "standby")
        yield console


def ask_for_power(console):
    """The press keeps the next one from superseding it."""
    body = b'{"power": "ON", "menu": "PRESS"}'
    connection = socket.create_connection(("127.0.0.1", console.port), timeout=90)
    connection.sendall(
        b"POST /api/displays/den/set HTTP/1.0\r\nHost: localhost\r\nContent-Length: %d\r\n\r\n%s" % (len(body), body)
    )
    return connection


def test_the_page_goes_on_while_its_commands_wait(console, browser):
    browser.open(console.url + "#/displays/den")
    browser.click("#setting-power-ON")
    browser.expect(".badge", "Warming up")
    keys = ("brightness", "contrast", "volume", "sharpness")
    for key in keys:
        browser.focus(f"#setting-{key}")
        browser.press("End", "Home")
    for _ in range(8):
        browser.click("#setting-menu")
    eventually(lambda: len(console.api("tickets")["waiting"]), 1 + len(keys) + 8)

    browser.click("nav a", "Displays")
    browser.click("a", "Hall")
    browser.click("#setting-mute-ON")
    browser.expect("#setting-mute-ON[aria-pressed=true]")
    assert console.api("displays/den")["state"]["status"] == "warming_up"

    # The bridge has them all, so they don't need the page.
    browser.open(console.url + "#/displays/den")
    browser.expect("[data-key=contrast] .queued", "Next: 0")
    browser.open("about:blank")
    den = console.simulators["den"]
    den.tell("set status on")
    eventually(lambda: [den.state()[key] for key in keys], [0] * len(keys))
    eventually(lambda: den.state() and den.events.count("pressed menu"), 8)


def test_a_late_result_reaches_its_control(console, browser):
    console.simulators["den"].tell("fault refuse=contrast")
    browser.open(console.url + "#/displays/den")
    browser.click("#setting-power-ON")
    browser.expect(".badge", "Warming up")
    browser.focus("#setting-contrast")
    browser.press("End")
    eventually(lambda: len(console.api("tickets")["waiting"]), 2)
    console.simulators["den"].tell("set status on")
    browser.expect("[data-key=power][data-result=ok]")
    browser.expect("[data-key=contrast] .outcome", "refuse")


def test_a_result_that_a_restart_has_lost_is_called_unknown(console, browser):
    browser.open(console.url + "#/displays/den")
    browser.click("#setting-power-ON")
    eventually(lambda: console.api("tickets")["waiting"])
    console.bridge.close()
    console.bridge.start()
    browser.expect("[data-key=power] .outcome", "How that ended isn't known")


def test_a_ticket_gives_its_answer_once(console):
    first = console.request("POST", "/api/displays/den/set", {"power": "ON"}, Prefer="respond-async")
    ticket = json.loads(first.text)["ticket"]
    assert first.status == console.request("GET", f"/api/tickets/{ticket}").status == 202
    console.simulators["den"].tell("set status on")
    eventually(lambda: console.api("tickets")["waiting"], [])
    assert console.api(f"tickets/{ticket}") == {"status": "ok", "data": {"power": "ON"}}
    assert console.request("GET", f"/api/tickets/{ticket}").status == 404


def test_callers_that_have_hung_up_free_their_places(console):
    for _ in range(200):
        ask_for_power(console).close()
    eventually(lambda: console.api("displays/hall/set", {"volume": 3})["status"], "ok")
    assert console.api("displays/den")["state"]["status"] != "on"


def test_callers_that_stay_get_their_results_and_shut_nobody_out(console):
    with contextlib.ExitStack() as stack:
        callers = []
        for _ in range(70):
            callers.append(stack.enter_context(ask_for_power(console)))
            assert console.request("GET", "/api/log").status == 200
        eventually(lambda: len(select.select(callers, [], [], 0)[0]), 6)
        console.api("displays/hall/set", {"volume": 3}, Prefer="respond-async")
        console.expect_real("hall", "volume", 3)

        # As netcat does.
        callers[0].shutdown(socket.SHUT_WR)
        console.simulators["den"].tell("set status on")
        answers = [json.loads(caller.makefile("rb").read().split(b"\r\n\r\n")[1]) for caller in callers]
    assert [answer.get("code", "ok") for answer in answers] == ["ok"] * 64 + ["busy"] * 6


def test_eight_windows_leave_the_browser_its_connections(console, browser):
    with contextlib.ExitStack() as stack:
        windows = [stack.enter_context(browser.window(console.url + "#/displays/hall")) for _ in range(8)]
        for volume, window in enumerate(windows, 1):
            window.expect("#setting-volume")
            assert window.run("document.hidden") is False
            console.api("displays/hall/set", {"volume": volume})
            for each in windows[:volume]:
                eventually(lambda each=each: each.value("#setting-volume"), str(volume))

        # Nothing changes now, so a window that waits for a change gets no answer.
        count = "performance.getEntriesByType('resource').filter(e => e.name.includes('changes')).length"
        for window in windows:
            window.run("performance.clearResourceTimings()")
        eventually(lambda: sum(window.run(count) >= 10 for window in windows) >= 7)
