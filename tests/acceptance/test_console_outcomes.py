"""An outcome belongs to its display, so it is the same after Back, after a reload and in another browser."""

import signal

import pytest
from console import Console

from parts import eventually

DISPLAYS = {id: {"model": "7700fullhd", "groups": ["all"]} for id in ("den", "hall", "loft")}


@pytest.fixture
def console(tmp_path):
    with Console(tmp_path, DISPLAYS) as console:
        yield console


@pytest.fixture
def cold(console):
    """All are in standby, and a warm-up lasts until the test ends it."""
    for id, simulator in console.simulators.items():
        simulator.tell("fault endless_warm_up")
        simulator.tell("set status standby")
        eventually(lambda id=id: console.api(f"displays/{id}")["state"]["status"], "standby")
    return console


def activity(console, id, *keys):
    return [tuple(entry.get(key) for key in keys) for entry in console.api(f"displays/{id}/activity")]


def test_activity_says_who_switched_it_off(console, any_browser):
    den = console.simulators["den"]
    any_browser.open(console.url + "#/displays/den")
    any_browser.click("#setting-mute-ON")
    any_browser.expect("[data-key=mute][data-result=ok]")
    console.api("displays/den/set", {"password": "K7QZ"})
    den.tell("set contrast 7")
    eventually(lambda: any_browser.value("#setting-contrast"), "7")
    console.watcher.client.publish("dell2mqtt/all/power/set", "OFF")
    wanted = [
        ("mqtt", "all", {"power": "OFF"}, "ok"),
        ("display", None, {"contrast": 7}, "ok"),
        ("api", None, {"password": "****"}, "ok"),
        ("console", None, {"mute": "ON"}, "ok"),
    ]
    eventually(lambda: activity(console, "den", "from", "group", "values", "status"), wanted)

    any_browser.click("a", "Activity")
    any_browser.expect(".activity li:first-child", "From MQTT · to the group allSwitch offDone.")
    den.tell("set status on")
    any_browser.expect(".activity li:first-child", "On the display itselfSwitched on")


def test_a_failure_in_a_group_outlasts_a_later_command_back_and_a_reload(cold, any_browser):
    def expect_reports(source):
        any_browser.expect(".selection [data-mood=bad]", "Failed on 1 of 3 displays: Loft. The display refused power")
        any_browser.expect(".selection .outcome", source)
        any_browser.expect("#row-loft .note", "Switch on failed. The display refused power")
        assert any_browser.texts("[data-mood=good]") == []

    cold.simulators["loft"].tell("fault refuse=power")
    any_browser.open(cold.url)
    any_browser.expect("tbody", "Loft")
    any_browser.click("thead input")
    any_browser.click("button", "Switch on 3")
    any_browser.expect("#row-den .note", "Waiting: Switch on")
    any_browser.choose("[aria-label=Setting]", "volume")
    any_browser.focus("#shared")
    any_browser.press("Home")
    any_browser.press("ArrowRight")
    any_browser.click("button", "Set on 3 displays")
    expect_reports("Waiting for 2 of 3 displays")

    any_browser.click("#display-den")
    any_browser.expect("[data-key=volume] .queued", "Next: 1")
    any_browser.run("history.back()")
    expect_reports("Waiting for 2 of 3 displays")
    any_browser.open(cold.url)
    expect_reports("Waiting for 2 of 3 displays")
    for id in ("den", "hall"):
        cold.simulators[id].tell("set status on")
    expect_reports("Done on 2 of 3 displays.")

    any_browser.open(cold.url + "#/displays/loft")
    any_browser.expect("[data-key=power] .outcome", "refused power")
    any_browser.expect("[data-key=volume] .outcome", "switch it on first")


def test_a_restart_during_a_warm_up_leaves_no_failure_and_names_what_was_cut_short(cold, browser):
    browser.open(cold.url)
    browser.expect("tbody", "Loft")
    browser.click("thead input")
    browser.click("button", "Switch on 3")
    eventually(lambda: browser.texts("tbody .power"), ["Warming up"] * 3)
    cold.api("displays/den/set", {"source": "VGA-B"}, Prefer="respond-async")
    browser.expect("#row-den .note", "Waiting: Source: VGA-B")
    cold.bridge.stop()
    for simulator in cold.simulators.values():
        simulator.tell("set status on")
    cold.bridge.start()
    eventually(lambda: browser.texts("tbody .power"), ["On"] * 3)
    assert "".join(browser.texts(".note, .selection .outcome")) == ""
    browser.expect("#notice", "these may not have been carried out: Source: VGA-B.")


def test_the_old_source_can_be_chosen_again_while_another_waits(cold, any_browser):
    def pick(source):
        any_browser.run(f"""(list => {{ list.value = "{source}"; list.dispatchEvent(new Event("change")); }})
            (document.querySelector("#setting-source"))""")
        eventually(lambda: cold.api("displays/den")["waiting"].get("source"), source)

    any_browser.open(cold.url + "#/displays/den")
    any_browser.click("#setting-power-ON")
    any_browser.expect(".badge", "Warming up")
    pick("HDMI-B")
    any_browser.open(cold.url + "#/displays/den")
    # Only another option than this one is a change, and so is sent.
    eventually(lambda: any_browser.value("#setting-source"), "HDMI-B")
    any_browser.expect("[data-key=source] .queued", "Now: VGA-A. Next: HDMI-B")
    pick("VGA-A")
    cold.simulators["den"].tell("set status on")
    eventually(lambda: activity(cold, "den", "values", "status")[0], ({"source": "VGA-A"}, "ok"))
    assert cold.simulators["den"].state()["source"] == "VGA-A"


def test_verify_keeps_its_stop_through_a_double_click_and_an_outage(console, browser):
    console.simulators["den"].tell("fault endless_warm_up")
    with browser.window(console.url + "#/displays/den/diagnose") as page:
        page.expect(".counters dd")
        page.expect(".hint", "Its port is")
        page.click(".check", "switch off and on")
        place = page.place_of("button", "Verify")
        page.click_at(*place)
        page.expect("button", "Stop")
        page.click_at(*place, count=2)

        link = {"latency": 0, "downloadThroughput": -1, "uploadThroughput": -1}
        page.call("Network.enable")
        page.call("Network.emulateNetworkConditions", offline=True, **link)
        page.expect("#alert", "doesn't answer")
        assert page.texts("[aria-label=Verify] button") == ["Verify", "Stop"]
        page.call("Network.emulateNetworkConditions", offline=False, **link)
        eventually(lambda: page.texts("#alert p"), [])
        assert console.api("displays/den/verify")["state"] == "running"
        page.click("button", "Stop")
        console.simulators["den"].tell("fault none")
        page.expect("button", "Download the report")
    assert activity(console, "den", "from", "verify")[-1] == ("console", {"write": False, "power": True})


def test_verify_isnt_green_if_a_setting_fails_or_stays_changed(console, browser):
    console.simulators["den"].tell("fault refuse=tint")
    browser.open(console.url + "#/displays/den/diagnose")
    console.api("displays/den/verify", {})
    browser.expect(".outcome[data-mood='']", "Finished, but 1 setting didn't work: Tint.")

    hall = console.simulators["hall"]
    browser.open(console.url + "#/displays/hall/diagnose")
    hall.tell("fault endless_warm_up")
    console.api("displays/hall/verify", {"power": True})
    eventually(lambda: hall.state()["status"] != "on")
    hall.tell("fault refuse=power")
    hall.tell("set status standby")
    browser.expect("[data-mood=bad]", "It couldn't put everything back. Set Power to ON on the display.")
    browser.click("nav a", "Displays")
    browser.expect("#row-hall .note", "Verify failed. It couldn't put power back to ON.")


def test_a_silent_bridge_and_a_hidden_tab_mark_the_values(console, browser):
    def hide(is_hidden):
        browser.run(f"""Object.defineProperty(document, "hidden", {{value: {is_hidden}, configurable: true}}),
            document.dispatchEvent(new Event("visibilitychange"))""")

    browser.open(console.url)
    browser.expect("tbody", "Loft")
    hide("true")
    console.bridge.process.send_signal(signal.SIGSTOP)
    try:
        hide("false")
        assert browser.texts("main.stale") != []
        browser.expect("#alert", "may be out of date")
    finally:
        console.bridge.process.send_signal(signal.SIGCONT)
    eventually(lambda: browser.texts("main.stale, #alert p"), [])


def test_a_wait_for_changes_ends_when_it_is_asked_to(tmp_path):
    with Console(tmp_path, {"den": {"model": "p4317q"}}) as console:

        def has_no_news(wait):
            revision = console.api("changes")["revision"]
            return console.api(f"changes?since={revision}&wait={wait}")["revision"] == revision

        for wait in (0, 1):
            eventually(lambda wait=wait: has_no_news(wait))
