"""What a finger, a double click or an arrow key does by the way never reaches a display."""

import pytest
from console import Console, building

from parts import eventually

DISPLAYS = {"den": {"model": "1609wx", "allow": ["factory_reset"]}}


@pytest.fixture
def console(tmp_path):
    with Console(tmp_path, DISPLAYS) as console:
        yield console


def open_controls(console, browser):
    browser.open(console.url + "#/displays/den")
    eventually(lambda: browser.value("#setting-brightness"), "50")


def expect_commands(console, browser, count):
    """One more is given, which ends after any that the page has sent before."""
    browser.click("#setting-mute-ON")
    browser.expect("[data-key=mute][data-result=ok]")
    assert console.commands("den") == count + 1


@pytest.mark.parametrize("across", [0.5, 0.95])
def test_a_scroll_or_a_tap_that_starts_on_a_slider_leaves_it(console, phone, across):
    open_controls(console, phone)
    x, y = phone.place_of("#setting-brightness", across=across)
    phone.touch("Start", (x, y))
    phone.touch("End")
    top = phone.run("scrollY")
    phone.touch("Start", (x, y))
    phone.touch("Move", *[(x - step * 3, y - step * 12) for step in range(1, 15)], (x - 42, y - 168))
    eventually(lambda: phone.run("scrollY") > top + 100)
    phone.touch("End")
    assert phone.value("#setting-brightness") == "50"
    phone.open(console.url + "#/displays/den")
    expect_commands(console, phone, 0)


def test_a_drag_by_touch_outlasts_new_states_and_is_sent_once(console, phone):
    open_controls(console, phone)
    x, y = phone.place_of("#setting-brightness")
    phone.touch("Start", (x, y))
    phone.touch("Move", *[(x + step * 5, y + step / 2) for step in range(1, 9)])
    phone.drawn()
    dragged = phone.value("#setting-brightness")
    assert int(dragged) > 60
    console.simulators["den"].tell("set brightness 3")
    console.simulators["den"].tell("set contrast 7")
    eventually(lambda: phone.value("#setting-contrast"), "7")
    assert phone.value("#setting-brightness") == dragged
    phone.touch("End")
    console.expect_real("den", "brightness", int(dragged))
    expect_commands(console, phone, 1)


def test_a_mouse_sets_a_slider_where_it_lets_go(console, browser):
    open_controls(console, browser)
    start, y = browser.place_of("#setting-brightness", across=0.2)
    browser.call("Input.dispatchMouseEvent", type="mousePressed", x=start, y=y, button="left", clickCount=1)
    for kind in ("mouseMoved", "mouseReleased"):
        browser.call("Input.dispatchMouseEvent", type=kind, x=start + 300, y=y + 40, button="left")
    console.expect_real("den", "brightness", 100)
    expect_commands(console, browser, 1)


def test_an_open_list_sends_only_what_is_picked(console, browser):
    open_controls(console, browser)
    first = browser.value("#setting-source")
    for leave in (lambda: browser.press("Escape"), lambda: browser.press("Tab"), lambda: browser.click_at(5, 500)):
        browser.click("#setting-source")
        browser.expect("#setting-source:open")
        browser.press("ArrowDown", "ArrowDown")
        leave()
        eventually(lambda: browser.texts("#setting-source:open"), [])
        assert browser.value("#setting-source") == first
    browser.click("#setting-source")
    browser.click("#setting-source option", "S-Video")
    console.expect_real("den", "source", "S-Video")
    expect_commands(console, browser, 1)


def test_a_double_click_on_a_tick_box_cant_press_the_bar_that_it_brings_up(console, browser):
    browser.open(console.url)
    browser.expect("tbody", "Den")
    script = """document.querySelector("[value=den]").click(),
        [...document.querySelectorAll(".selection fieldset button")].every(e => e.matches(":disabled"))"""
    assert browser.run(script) is True
    browser.expect("button:enabled", "Switch on 1")


def test_arrow_keys_in_an_older_browsers_list_send_nothing_until_enter(console, browser):
    open_controls(console, browser)
    browser.run("document.querySelector('#setting-source').style.appearance = 'none'")
    first = browser.value("#setting-source")
    for leave in ("Escape", "Tab"):
        browser.focus("#setting-source")
        browser.press("ArrowDown", "End")
        browser.expect(".pending", "Enter chooses it")
        browser.press(leave)
        assert browser.value("#setting-source") == first
    browser.focus("#setting-source")
    browser.press("ArrowDown", "ArrowDown")
    chosen = browser.value("#setting-source")
    console.simulators["den"].tell("set contrast 7")
    eventually(lambda: browser.value("#setting-contrast"), "7")
    browser.press("Enter")
    console.expect_real("den", "source", chosen)
    assert chosen != first
    expect_commands(console, browser, 1)


def test_neither_a_double_click_nor_a_held_enter_confirms_a_reset(console, browser):
    open_controls(console, browser)
    # Wherever the question's button comes to lie, it is off at first.
    assert browser.run("""document.querySelector("#setting-factory_reset").click(),
        document.querySelector("dialog .danger").disabled""")
    browser.click("dialog button", "Cancel")
    place = browser.place_of("#setting-factory_reset")
    browser.click_at(*place)
    browser.click_at(*place, count=2)
    browser.expect("dialog", "Factory reset on Den?")
    browser.press(*["Enter"] * 5, "Escape")
    eventually(lambda: browser.texts("dialog"), [])
    expect_commands(console, browser, 0)


def test_the_second_half_of_a_double_click_doesnt_press_what_the_first_has_brought(console, browser):
    browser.open(console.url)
    browser.click("tbody th a")
    browser.click_at(*browser.place_of("#setting-power-OFF"), count=2)
    browser.click_at(*browser.place_of("#setting-brightness", across=0.9), count=2)
    expect_commands(console, browser, 0)


def test_an_action_reaches_only_what_is_selected_and_asks_before_switching_off_several(tmp_path, browser):
    with building(tmp_path, 200) as console:

        def off():
            return {id for id, display in console.api("displays").items() if display["state"]["power"] == "OFF"}

        browser.open(console.url)
        browser.expect(".hint", "200 on")
        browser.choose("[aria-label=Group]", "all")
        assert browser.texts(".selection") == []
        browser.click("thead input")
        browser.click("button", "Switch off 200")
        browser.expect("dialog", "Switch off 200 displays?")
        browser.click("dialog button", "Cancel")

        browser.type("[type=search]", "room_117")
        browser.expect("strong", "200 displays selected")
        browser.click("button", "Unselect the 199 hidden")
        browser.click("button", "Switch off 1")
        browser.expect(".outcome", "Done on 1 display.")
        assert off() == {"room_117"}

        browser.type("[type=search]", "room")
        browser.expect("strong", "1 display selected")
        browser.choose("[aria-label=Group]", "floor_0")
        browser.click("thead input")
        browser.click("button", "Switch off 20")
        listed = [*(f"Room {n}" for n in range(1, 20)), "Room 117 (hidden by the filter)"]
        eventually(lambda: browser.texts("dialog li"), listed)
        browser.click("button", "Switch them off")
        browser.expect(".outcome", "Done on 20 displays.")
        assert off() == {f"room_{n}" for n in (*range(1, 20), 117)}
