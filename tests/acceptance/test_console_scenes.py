"""Scenes and backups in the console."""

import json

import pytest
from console import Console

from parts import ROOT, eventually

FILM = {"power": "ON", "source": "HDMI-A", "contrast": 30}
DISPLAYS = {
    "den": {"model": "7700fullhd", "sources": {"HDMI-A": "Apple TV"}, "scenes": {"Film": FILM}},
    "hall": {"model": "7700fullhd"},
    "desk": {"model": "p4317q"},
}


@pytest.fixture
def console(tmp_path):
    with Console(tmp_path, DISPLAYS, edit=True) as console:
        yield console


def saved_scenes(console, id):
    return console.api("configuration")["displays"][id]["keys"]["scenes"]["value"] or {}


def test_a_scene_is_saved_recalled_renamed_updated_and_deleted(console, any_browser):
    def change_contrast(value):
        hall.tell(f"set contrast {value}")
        eventually(lambda: any_browser.value("#setting-contrast"), str(value))

    hall = console.simulators["hall"]
    any_browser.open(console.url + "#/displays/hall")
    change_contrast(7)
    any_browser.click("button", "Save as a scene")
    any_browser.click("dialog .check", "Everyday")
    any_browser.type("#scene-name", "None")
    any_browser.press("Enter")
    any_browser.expect("dialog .outcome", "A scene can't be called")
    any_browser.type("#scene-name", "Late <b>")
    any_browser.press("Enter")
    any_browser.expect(".scenes [aria-pressed=true]", "Late <b>")
    scene = saved_scenes(console, "hall")["Late <b>"]
    assert (scene["power"], scene["contrast"]) == ("ON", 7) and not {"source", "osd_language"} & set(scene)

    change_contrast(8)
    any_browser.click(".scenes [aria-pressed=false]", "Late")
    any_browser.expect(".scenes [aria-pressed=true]", "Late")
    assert hall.state()["contrast"] == 7

    change_contrast(9)
    any_browser.click("summary", "Edit scenes")
    any_browser.click("button", "Update")
    any_browser.click("dialog button", "Update it")
    eventually(lambda: saved_scenes(console, "hall"), {"Late <b>": scene | {"contrast": 9}})
    eventually(lambda: any_browser.texts("dialog"), [])
    any_browser.click("button", "Rename")
    any_browser.type("#scene-name", "Night")
    any_browser.press("Enter")
    eventually(lambda: any_browser.texts(".scenes button, dialog"), ["Night"])
    eventually(lambda: json.loads(console.watcher.last["dell2mqtt/hall/info"])["scenes"], ["Night"])
    any_browser.click("button", "Delete")
    any_browser.click("dialog button", "Delete it")
    eventually(lambda: any_browser.texts(".scenes button"), [])
    assert saved_scenes(console, "hall") == {}


def test_scenes_in_the_users_file_get_the_lines_to_write_there(console, browser):
    browser.open(console.url + "#/displays/den")
    browser.click("summary", "Edit scenes")
    browser.click("button", "Rename")
    browser.type("#scene-name", "Movie")
    browser.press("Enter")
    browser.expect("[aria-label=Scenes] pre", 'scenes: {"Movie":')
    assert list(saved_scenes(console, "den")) == ["Film"]


def test_the_bar_recalls_a_scene_and_offers_the_owners_names(console, browser):
    browser.open(console.url)
    browser.expect("tbody", "Hall")
    browser.click("thead input")
    for key, option, reason in (("scene", "Film", "Scene"), ("source", "Apple TV", "Source")):
        browser.expect("[aria-label=Setting]", "Volume")
        browser.choose("[aria-label=Setting]", key)
        browser.click("#shared")
        browser.click("#shared option", option)
        browser.click("button", "Set on 1 of 3 displays")
        browser.expect(".outcome", f'Skipped on 2 of 3 displays: Desk, Hall. {reason}: it has no "{option}".')
        browser.expect(".outcome", "Done on 1 of 3 displays.")
    assert FILM.items() <= console.simulators["den"].state().items()


def test_a_picture_is_copied_to_a_selection_after_a_preview(console, any_browser, tmp_path):
    den, hall, desk = console.simulators.values()
    for change in ("contrast 7", "brightness 8", "tint 9", "osd_language French"):
        den.tell(f"set {change}")
    any_browser.open(console.url + "#/displays/den")
    any_browser.click("button", "Save a backup")
    (file := tmp_path / "den.json").write_text(any_browser.downloaded("den.json"))

    hall.tell("set status standby")
    hall.tell("fault refuse=brightness")
    hall.tell("fault refuse=tint")
    any_browser.click("nav a", "Displays")
    any_browser.expect("#row-hall", "Standby")
    for id in ("hall", "desk"):
        any_browser.click(f"[value={id}]")
    any_browser.expect("button:enabled", "Restore")
    any_browser.upload("[type=file]", file)
    any_browser.expect("dialog", "This switches on: Hall.")
    any_browser.expect("dialog li", "Contrast: 7, on 2 displays")
    any_browser.expect("dialog .skips", "Skipped on Desk.")
    assert console.commands("hall") == console.commands("desk") == 0
    for section in any_browser.texts("dialog .check"):
        if section != "Picture":
            any_browser.click("dialog .check", section)
    any_browser.click("dialog button", "Restore")

    for key in ("brightness", "tint"):
        any_browser.expect("[data-mood=bad]", f"Failed on 1 of 2 displays: Hall. The display refused {key}")
    any_browser.expect(".outcome", "Done on 1 of 2 displays.")
    for simulator in (hall, desk):
        assert [simulator.state()[key] for key in ("contrast", "osd_language")] == [7, "English"]
    any_browser.open(console.url + "#/displays/hall")
    any_browser.expect("[aria-label=Backup] [data-mood=bad]", "refused tint")


def test_a_released_backup_opens_and_says_that_it_switches_off(console, browser, tmp_path):
    backups = sorted(ROOT.glob("tests/data/releases/*/cinema.state.json"))
    assert backups
    browser.open(console.url + "#/displays/den")
    browser.expect("h2", "Backup")
    for backup in backups:
        (file := tmp_path / "old.json").write_text(json.dumps(json.loads(backup.read_text()) | {"power": "OFF"}))
        browser.upload("[type=file]", file)
        browser.expect("dialog .outcome", "This switches off: Den.")
        assert browser.texts("dialog .skips") == []
        browser.click("dialog button", "Cancel")
        eventually(lambda: browser.texts("dialog"), [])
    assert console.commands("den") == 0


def test_a_backup_names_what_it_lacks_and_a_last_sent_value_is_marked(console, browser):
    hall = console.simulators["hall"]
    hall.tell("fault refuse=tint")
    hall.tell("fault unreadable=contrast")
    console.api("displays/hall/backup")
    console.api("displays/hall/set", {"contrast": 7})
    browser.open(console.url + "#/displays/hall")
    browser.expect("[data-key=contrast]", "Last sent")
    browser.click("button", "Save a backup")
    browser.expect(".outcome[data-mood='']", "These couldn't be read, and are missing: Freeze picture, Tint")
    browser.expect(".outcome", "since it can't report them: Contrast")
    assert json.loads(browser.downloaded("hall.json"))["contrast"] == 7


def test_a_display_that_was_only_seen_in_standby_gives_no_backup(console, browser):
    console.bridge.stop()
    console.broker.stop()
    console.simulators["hall"].tell("set status standby")
    console.bridge.start()
    eventually(lambda: "hall: online" in console.bridge.output().split("stopping")[-1])
    browser.open(console.url + "#/displays/hall")
    browser.click("button", "Save a backup")
    browser.expect("[data-mood=bad]", "Nothing was saved")


def test_a_preview_reads_first_and_can_switch_on_for_a_backup_from_standby(tmp_path, browser):
    with Console(tmp_path, {"den": {"model": "p4317q", "poll": {"slow": "24h"}}}) as console:
        den = console.simulators["den"]
        (file := tmp_path / "den.json").write_text('{"power": "OFF", "contrast": 50}')
        browser.open(console.url)
        browser.click("[value=den]")
        browser.expect("button:enabled", "Restore")
        den.tell("set contrast 90")
        browser.upload("[type=file]", file)
        browser.expect("dialog li", "Contrast: 90 → 50")
        browser.click("dialog button", "Cancel")

        console.api("displays/den/set", {"power": "OFF"})
        browser.expect("#row-den.off")
        browser.upload("[type=file]", file)
        browser.expect("dialog [data-mood=bad]", "These are off")
        browser.choose("#restore-power", "ON")
        browser.click("dialog button", "Restore")
        browser.expect("[data-mood=good]", "Done on 1 display.")
        assert [den.state()[key] for key in ("power", "contrast")] == ["ON", 50]
