"""The list as a place to work, and what axe-core makes of every view."""

import os
from pathlib import Path

import pytest
from console import Console, building
from first_run import FirstRun

from parts import eventually


@pytest.fixture(scope="module")
def rooms(tmp_path_factory):
    """Room 7 overheats, and room 31 is unplugged."""
    with building(tmp_path_factory.mktemp("rooms"), 60) as console:
        console.fleets["1609wx"].tell("@7 set temperature_alert ON")
        console.fleets["1609wx"].tell("@9 set lamp_hours 3000")
        console.fleets["p5524q"].tell("@1 unplug")
        for id in ("room_7", "room_9"):
            console.api(f"displays/{id}/get", {})
        eventually(lambda: sum(bool(display["problems"]) for display in console.api("displays").values()), 2)
        yield console


def names(browser):
    return browser.texts("tbody th a")


def test_problems_come_first_with_their_start_and_their_cure(rooms, browser):
    browser.open(rooms.url)
    eventually(lambda: names(browser)[:4], ["Room 7", "Room 31", "Room 1", "Room 2"])
    assert browser.texts("tbody .power")[:3] == ["On", "Offline", "On"]
    assert browser.texts("tbody .source")[2] == rooms.api("displays/room_1")["state"]["source"]
    assert all("Since " in note for note in browser.texts(".note")[:2])
    browser.click("tr:nth-child(2) a", "What to do")
    browser.expect("h1", "Room 31")
    browser.expect(".cure", "serial server")


def test_a_heading_sorts_both_ways(rooms, browser):
    browser.open(rooms.url)
    browser.click("thead button", "Display")
    assert names(browser) == [f"Room {n}" for n in range(1, 61)]
    browser.click("thead button", "Hours")
    browser.click("thead button", "Hours")
    assert browser.texts("[aria-sort=descending]") == ["Hours"]
    hours = [int("".join(filter(str.isdigit, text))) for text in browser.texts("tbody .hours")]
    assert hours == sorted(hours, reverse=True) and hours[0] > hours[-1]


def test_back_returns_to_the_same_place(rooms, phone):
    def look():
        top = phone.run("Math.round(document.querySelector('#display-room_22')?.getBoundingClientRect().top)")
        return names(phone), phone.value("[type=search]"), phone.texts(".selection strong"), top

    phone.open(rooms.url)
    phone.type("[type=search]", "1609")
    phone.click("thead button", "Display")
    phone.click("[value=room_3]")
    place = phone.place_of("#display-room_22")
    before = look()
    assert phone.run("scrollY") > 0
    phone.click_at(*place)
    phone.expect("h2", "Everyday")
    assert phone.run("scrollY") == 0
    phone.run("history.back()")
    eventually(look, before)
    assert phone.run("document.activeElement.textContent") == "Room 22"


def test_a_new_problem_moves_only_its_own_row(rooms, browser):
    def top():
        return browser.run("document.activeElement.getBoundingClientRect().top")

    browser.open(rooms.url)
    browser.click("[value=room_40]")
    browser.expect("button:enabled", "Switch on 1")
    before = top()
    for command, first in (("unplug", "Room 2"), ("plug", "Room 7")):
        rooms.fleets["1609wx"].tell(f"@2 {command}")
        eventually(lambda: names(browser)[0], first)
        browser.drawn()
        assert abs(top() - before) < 2


def test_a_setting_for_several_is_chosen_from_real_controls(rooms, browser):
    def state(key):
        return [rooms.api(f"displays/room_{n}")["state"][key] for n in (30, 31, 32, 33)]

    browser.open(rooms.url)
    for n in (30, 31, 32):
        browser.click(f"[value=room_{n}]")
    browser.expect("[aria-label=Setting]", "Volume")
    assert not {"power", "factory_reset", "reset_osd", "password"} & set(
        browser.run("[...document.querySelectorAll('option')].map(e => e.value)")
    )
    before = state("volume")
    browser.choose("[aria-label=Setting]", "volume")
    browser.focus("#shared")
    browser.press("End")
    browser.expect(".shared .number", "100 %")
    assert state("volume") == before
    browser.click("button", "Set on 3 displays")
    browser.expect(".outcome", "Failed on 1 of 3 displays: Room 31. The display is offline")
    assert state("volume") == [20, before[1], 100, before[3]]

    browser.choose("[aria-label=Setting]", "source")
    browser.click("#shared")
    browser.click("#shared option", "HDMI 2")
    rooms.fleets["p5524q"].tell("@2 fault ignored")
    browser.click("button", "Set on 2 of 3 displays")
    browser.expect("tr:has([value=room_32]) .note", "reads back")
    browser.expect(".outcome", 'Skipped on 1 of 3 displays: Room 30. Source: it has no "HDMI 2".')

    # A failure that is over leaves its row, and the bar still doesn't call the command done.
    rooms.fleets["p5524q"].tell("@2 fault none")
    rooms.fleets["p5524q"].tell("@2 set source HDMI 2")
    browser.expect(".outcome", "It failed at the time on 1 of 3 displays: Room 32.")
    assert browser.texts("tr:has([value=room_32]) .note") == [""]
    assert browser.texts("[data-mood=good]") == []
    browser.click("button", "Clear")
    eventually(lambda: browser.texts(".selection"), [])


def test_a_selection_is_checked_whole_before_anything_is_sent(rooms):
    scene = {"contrast": 3}
    for body, status in (
        ({"displays": ["room_50", "nobody"], "scene": scene}, 404),
        ({"displays": ["room_50", 1], "scene": scene}, 400),
        ({"displays": "room_50", "scene": scene}, 400),
        ({"displays": ["room_50"]}, 400),
        ("[" * 5000, 400),
    ):
        assert rooms.request("POST", "/api/set", body).status == status
    assert list(rooms.api("set", {"displays": ["room_50", "room_50"], "scene": {"contrast": 4}})) == ["room_50"]
    assert rooms.commands("room_50") == 1


def test_the_status_stays_in_view(tmp_path, phone):
    def is_seen(selector):
        return phone.run(f"""(e => {{ const box = e.getBoundingClientRect();
            return e.contains(document.elementFromPoint(box.x + 5, box.y + box.height / 2)); }})
            (document.querySelector("{selector}"))""")

    with Console(tmp_path, {"den": {"model": "1609wx"}}) as console:
        phone.open(console.url + "#/displays/den")
        phone.place_of("button", "Save a backup")
        assert phone.run("scrollY") > 1000 and is_seen("h1") and is_seen(".badge")
        console.broker.stop()
        phone.expect("#alert", "broker")
        eventually(lambda: is_seen("#alert p") and is_seen("h1") and is_seen(".badge"))


def violations(browser):
    if not browser.run("'axe' in window"):
        browser.run(Path(os.environ["AXE_CORE"]).read_text() + ";0")
    found = []
    for scheme in ("light", "dark"):
        browser.prefer(scheme)
        found += browser.run("""axe.run({preload: false}).then(({violations}) =>
            violations.flatMap(rule => rule.nodes.map(node => `${rule.id} ${node.target} ${node.failureSummary}`)))""")
    browser.prefer("")
    return found


@pytest.fixture(params=["browser", "phone"])
def screen(request):
    return request.getfixturevalue(request.param)


def test_axe_finds_nothing_in_the_list_and_a_displays_views(rooms, screen):
    screen.open(rooms.url)
    screen.type("[type=search]", "room_3")
    screen.click("thead input")
    screen.expect("[aria-label=Setting]", "Volume")
    screen.choose("[aria-label=Setting]", "volume")
    screen.run("scrollTo(0, 0)")
    assert violations(screen) == []
    screen.click("button", "Switch off")
    screen.expect("dialog :enabled", "Switch them off")
    assert violations(screen) == []

    views = {"room_7": "output", "room_31": "output", "room_7/diagnose": ".sent", "room_7/configure": "form"}
    rooms.api("displays/room_7/set", {"contrast": 1000})
    views["room_7/activity"] = ".activity li"
    for path, selector in views.items():
        screen.open(f"{rooms.url}#/displays/{path}")
        screen.expect(selector)
        assert violations(screen) == [], path

    screen.run("document.querySelector('main').append(document.createElement('input'))")
    assert any(fault.startswith("label") for fault in violations(screen))


def test_axe_finds_nothing_in_setting_up(tmp_path, screen):
    with FirstRun(tmp_path) as run:
        screen.open(run.url)
        screen.type("#password", run.code())
        assert violations(screen) == []
        screen.press("Enter")
        screen.expect("h1", "Choose a password")
        assert violations(screen) == []
        run.claim()
        screen.expect("h1", "Sign in")
        screen.type("#password", run.password)
        screen.press("Enter")
        screen.expect("label", "Password")
        assert violations(screen) == []
        run.add("den", "p5524q")
        for path, selector in {
            "add": "form",
            "added/den": "h3",
            "setup": ".log li",
            "displays/den/configure": "form",
        }.items():
            screen.open(f"{run.url}#/{path}")
            screen.expect(selector)
            screen.run("document.querySelectorAll('details').forEach(e => e.open = true)")
            assert violations(screen) == [], path
