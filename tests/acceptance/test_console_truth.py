"""The page shows what is true now."""

import json
import re

import pytest
from console import Console

from parts import ROOT, eventually

NEVER = {"fast": "24h", "slow": "24h"}
DISPLAYS = {"den": {"model": "1609wx"}, "hall": {"model": "p5524q"}}


@pytest.fixture
def console(tmp_path):
    with Console(tmp_path, DISPLAYS) as console:
        yield console


def test_a_change_in_the_displays_menu_shows_while_its_controls_are_open(tmp_path, browser):
    with Console(tmp_path, {"den": {"model": "1609wx", "poll": NEVER}}) as console:
        browser.open(console.url + "#/displays/den")
        for contrast in ("7", "8"):
            console.simulators["den"].tell(f"set contrast {contrast}")
            eventually(lambda: browser.value("#setting-contrast"), contrast)
        console.simulators["den"].tell("set status standby")
        browser.expect(".badge", "Standby")


def test_a_backup_is_read_first_and_fits_a_unit_with_other_names(tmp_path, browser):
    displays = {
        "den": {"model": "7700fullhd", "poll": NEVER, "sources": {"HDMI-A": "Apple TV"}},
        "hall": {"model": "7700fullhd", "sources": {"HDMI-B": "Apple TV"}},
    }
    with Console(tmp_path, displays) as console:
        den = console.simulators["den"]
        den.tell("set source HDMI-A")
        den.tell("set contrast 7")
        assert console.api("displays/den")["state"]["contrast"] == 50
        backup = console.api("displays/den/backup")
        assert (backup["fresh"], backup["state"]["contrast"]) == (True, 7)

        browser.open(console.url + "#/displays/den")
        browser.click("button", "Save a backup")
        (file := tmp_path / "den.json").write_text(browser.downloaded("den.json"))
        den.tell("unplug")
        browser.expect(".badge", "Offline")
        browser.click("button", "Save a backup")
        browser.expect(".outcome", "these are its last values")
        assert browser.downloaded("den.json") == file.read_text()

        browser.open(console.url + "#/displays/hall")
        browser.expect("h2", "Backup")
        browser.upload("[type=file]", file)
        browser.click("dialog button", "Restore")
        browser.expect("[data-mood=good]", "Done on 1 display.")
        assert [console.simulators["hall"].state()[key] for key in ("source", "contrast")] == ["HDMI-A", 7]

        for name, text in {"empty": "{}", "unknown": '{"lamp_hours": 5, "contrast": null}'}.items():
            (file := tmp_path / name).write_text(text)
            browser.upload("[type=file]", file)
            browser.expect("[data-mood=bad]", f"{name} has no value that would be set")


def test_no_backup_is_made_of_what_verify_has_changed(console, browser):
    console.simulators["den"].tell("fault endless_warm_up")
    browser.open(console.url + "#/displays/den")
    console.api("displays/den/verify", {"write": True, "power": True})
    browser.expect(".hint", "Verify is changing its settings")
    browser.click("button", "Save a backup")
    browser.expect(".outcome", "so no backup was made")
    console.request("DELETE", "/api/displays/den/verify")
    console.simulators["den"].tell("fault none")
    eventually(lambda: browser.texts(".standby"), [""])


def test_an_overheating_projector_is_a_problem_until_it_isnt(console, browser):
    def color():
        return browser.run("getComputedStyle(document.querySelector('.badge')).color")

    browser.open(console.url + "#/displays/den")
    browser.expect(".badge", "On")
    green = color()
    console.simulators["den"].tell("set temperature_alert ON")
    browser.expect(".problem", "Temperature alert")
    browser.expect(".cure", "let it cool")
    assert color() != green
    browser.click("nav a", "Displays")
    browser.expect(".hint", "1 alert")
    browser.expect(".note", "Temperature alert")
    console.simulators["den"].tell("set temperature_alert OFF")
    eventually(lambda: browser.texts(".note"), ["", ""])
    assert color() == green


def test_a_problem_keeps_its_start_over_a_reload(console):
    console.simulators["hall"].tell("unplug")
    age = eventually(lambda: [p["age_ms"] for p in console.api("displays/hall")["problems"] if p["age_ms"] > 1500])[0]
    console.config["displays"]["hall"]["name"] = "Lobby"
    console.reload()
    renamed = eventually(lambda: (hall := console.api("displays/hall"))["name"] == "Lobby" and hall)
    assert renamed["problems"][0]["age_ms"] >= age


def test_an_error_goes_with_its_cause(console, browser):
    hall = console.simulators["hall"]
    browser.open(console.url + "#/displays/hall")
    browser.expect(".badge", "On")
    hall.tell("unplug")
    browser.expect(".badge", "Offline")
    assert browser.texts("[data-key=power] [aria-pressed=true]") == []
    browser.click("#setting-power-ON")
    browser.expect("[data-key=power] .outcome", "offline")
    hall.tell("plug")
    browser.expect(".badge", "On")
    eventually(lambda: browser.texts("[data-mood=bad], .problem"), [])

    hall.tell("fault ignored")
    browser.focus("#setting-contrast")
    browser.press("End")
    browser.expect("[data-key=contrast] .outcome", "reads back 50")
    hall.tell("set brightness 7")
    eventually(lambda: browser.value("#setting-brightness"), "7")
    browser.expect("[data-key=contrast] .outcome", "reads back 50")
    hall.tell("set contrast 100")
    eventually(lambda: browser.texts("[data-mood=bad]"), [])


def test_only_power_looks_live_in_standby_and_offline_and_nothing_without_the_bridge(console, browser):
    def live():
        return set(browser.run("[...document.querySelectorAll('[id^=setting-]:enabled')].map(e => e.id)"))

    power = {"setting-power-OFF", "setting-power-ON"}
    den = console.simulators["den"]
    browser.open(console.url + "#/displays/den")
    eventually(lambda: live() > power | {"setting-menu", "setting-source", "setting-brightness"})
    everything = live()
    for away, back, words in (("set status standby", "set status on", "in standby"), ("unplug", "plug", "last ones")):
        den.tell(away)
        eventually(live, power)
        browser.expect("main", words)
        den.tell(back)
        eventually(live, everything)
    console.bridge.stop()
    eventually(live, set())
    console.bridge.start()
    eventually(live, everything)


def test_each_display_keeps_its_report(console, browser):
    for id in DISPLAYS:
        console.api(f"displays/{id}/verify", {})
        eventually(lambda id=id: console.api(f"displays/{id}/verify")["state"], "done")
    for id, display in DISPLAYS.items():
        browser.open(f"{console.url}#/displays/{id}/diagnose")
        browser.expect(".outcome", "post the report in dell2mqtt's issue tracker")
        browser.click("button", "Download the report")
        assert json.loads(browser.downloaded(f"{id}-report.json"))["model"] == display["model"]


def test_the_page_has_a_cure_for_each_cause_in_the_manual(console, browser):
    table = (ROOT / "docs/troubleshooting.md").read_text().split("## The display is offline")[1].split("\n## ")[0]
    causes = [cause for cell in re.findall(r"^\| (`.*?) \|", table, re.MULTILINE) for cause in cell.split("`")[1::2]]
    browser.open(console.url)
    browser.expect("h1")
    script = "import('./views/display/problems.js').then(m => %s.filter(text => !m.cureFor({key: 'offline', text})))"
    assert len(causes) > 15
    assert browser.run(script % json.dumps([*causes, "something new"])) == ["something new"]
