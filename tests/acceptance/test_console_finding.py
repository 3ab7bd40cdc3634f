"""Finding the right displays, with a keyboard and on a phone too."""

import pytest
from console import Console

from parts import eventually

DISPLAYS = {
    "reception": {"model": "1609wx", "area": "Floor 1"},
    "room_101": {"model": "1609wx", "area": "Floor 2", "groups": ["rooms"]},
    "room_20": {"model": "p5524q", "area": "Floor 3", "groups": ["rooms"]},
    "cafe": {"model": "p4317q", "name": "Café", "area": "Floor 2"},
}


@pytest.fixture(scope="module")
def console(tmp_path_factory):
    """Reception is in standby, Room 101 overheats, and Room 20 is on HDMI 2."""
    with Console(tmp_path_factory.mktemp("floors"), DISPLAYS) as console:
        console.simulators["reception"].tell("set status standby")
        console.simulators["room_101"].tell("set temperature_alert ON")
        console.simulators["room_20"].tell("set source HDMI 2")
        eventually(lambda: console.api("displays/room_101")["problems"])
        eventually(lambda: console.api("displays/reception")["state"]["status"], "standby")
        yield console


def expect_names(browser, names):
    eventually(lambda: sorted(browser.texts("tbody th a")), names)


def test_a_search_is_a_phrase_in_a_name_id_area_or_model(console, any_browser):
    any_browser.open(console.url)
    for text, found in {
        "Floor 2": ["Café", "Room 101"],
        "on": [],
        "Room 10": ["Room 101"],
        " room_20 ": ["Room 20"],
        "CAFE": ["Café"],
        "5524": ["Room 20"],
        "re": ["Reception"],
        "(": [],
    }.items():
        any_browser.type("[type=search]", text)
        expect_names(any_browser, found)
    any_browser.type("[type=search]", "alert")
    any_browser.click("button", "Filter by status instead")
    expect_names(any_browser, ["Room 101"])


def test_the_filters_are_in_the_address(console, any_browser):
    any_browser.open(console.url)
    any_browser.choose("[aria-label=Area]", "Floor 2")
    any_browser.choose("[aria-label=Status]", "on")
    any_browser.type("[type=search]", "o")
    any_browser.type("[type=search]", "roo")
    expect_names(any_browser, ["Room 101"])
    eventually(lambda: "search=roo" in any_browser.run("location.hash"))
    any_browser.open(any_browser.run("location.href"))
    expect_names(any_browser, ["Room 101"])
    assert [any_browser.value(f"[aria-label={name}]") for name in ("Search", "Area", "Status")] == [
        "roo",
        "Floor 2",
        "on",
    ]

    for query, found in {"status=off": ["Reception"], "group=rooms": ["Room 101", "Room 20"], "group=gone": []}.items():
        any_browser.open(f"{console.url}#/?{query}")
        any_browser.expect("h1", "Displays")
        expect_names(any_browser, found)


def test_the_bar_is_two_keys_from_select_all_and_clear_returns_there(console, any_browser):
    any_browser.open(console.url)
    any_browser.expect("tbody", "Café")
    any_browser.click("thead input")
    any_browser.focus("thead input")
    any_browser.expect("button:enabled", "Switch on 4")
    any_browser.press("Tab", "Enter", "Tab", "Tab")
    assert any_browser.run("document.activeElement.textContent") == "Clear"
    any_browser.press("Enter")
    assert any_browser.run("document.activeElement.ariaLabel") == "Select all that are shown"


def test_a_phones_slider_is_long_and_has_steps(console, phone):
    phone.open(console.url + "#/displays/cafe")
    eventually(lambda: phone.value("#setting-contrast"), "50")
    assert phone.run("document.querySelector('#setting-contrast').clientWidth") > 200
    for way, value in (("up", 51), ("down", 50)):
        phone.click(f"[aria-label='Contrast {way}']")
        console.expect_real("cafe", "contrast", value)
        shown = "import('./bridge/site.js').then(({site}) => site.displays.get('cafe').state.contrast)"
        eventually(lambda shown=shown: phone.run(shown), value)


def test_a_warning_and_the_bar_leave_a_small_phone_its_rows(console, phone):
    phone.resize((360, 560), is_mobile=True)
    phone.open(console.url)
    phone.expect("tbody", "Café")
    console.broker.stop()
    phone.expect("#alert", "broker")
    phone.click("thead input")
    phone.expect("[aria-label=Setting]", "Volume")
    phone.choose("[aria-label=Setting]", "contrast")
    top, bottom = "querySelector('#alert').offsetHeight", "querySelector('.selection').offsetHeight"
    assert phone.run(f"innerHeight - document.{top} - document.{bottom}") > 2 * 75
    console.broker.start()
