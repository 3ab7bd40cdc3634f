"""Each view of the console in Chromium: straight from the bridge, and behind a stand-in for ingress."""

import contextlib
import json
import subprocess

import pytest
from console import INGRESS_ADDRESS, Console, Ingress

from browser import DESKTOP, PHONE
from parts import PROGRAM, ROOT, Service, Simulator, eventually, free_port

MARKUP = '<img src=x onerror="x()"> & <b>Hall</b>'
DISPLAYS = {
    "cinema": {"model": "7700fullhd", "area": "Basement", "groups": ["all"], "sources": {"HDMI-A": MARKUP}},
    "hall": {"model": "p5524q", "name": MARKUP, "groups": ["all"], "allow": ["factory_reset"]},
}


@pytest.fixture(params=["direct", "ingress"])
def behind_ingress(request):
    return request.param == "ingress"


@pytest.fixture
def console(tmp_path, behind_ingress):
    with Console(tmp_path, DISPLAYS, behind_ingress) as console:
        yield console
        assert not behind_ingress or console.ingress.strays == []


def test_all_displays_shows_each_live_and_says_why_one_is_offline(console, browser):
    browser.open(console.url)
    browser.expect("td", "800 h")
    assert browser.texts("tbody th a") == [MARKUP, "Cinema"]
    console.simulators["cinema"].tell("set source HDMI-A")
    browser.expect(".source", MARKUP)
    console.simulators["hall"].tell("unplug")
    browser.expect(".note", "was the adapter unplugged?")
    browser.expect(".hint", "2 displays · 1 on · 1 offline")
    assert browser.run("document.querySelectorAll('main img, main b').length") == 0

    for search, names in (("basement", ["Cinema"]), ("p5524", [MARKUP]), ("attic", [])):
        browser.type("[type=search]", search)
        eventually(lambda: browser.texts("tbody th a"), names)


def test_one_display_has_each_kind_of_control_and_works_from_the_keyboard(console, browser):
    cinema = console.simulators["cinema"]
    browser.open(console.url)
    browser.focus("tbody tr:last-child a")
    browser.press("Enter")
    browser.expect("h2", "Everyday")
    assert browser.run("document.activeElement.textContent") == "Cinema"
    info = json.loads(console.watcher.last["dell2mqtt/cinema/info"])
    ids = browser.run("[...document.querySelectorAll('[id^=setting-]')].map(e => e.id.split('-')[1])")
    assert set(ids) == set(info["settings"]) - {"status"}

    eventually(lambda: browser.value("#setting-source"), "VGA-A")
    browser.press(*["Tab"] * 8)
    # As on a busy machine, where keys overtake timers.
    browser.run("window.timer = setTimeout; window.setTimeout = (work, ms = 1000) => timer(work, ms)")
    browser.press("ArrowDown")
    browser.expect("option:focus", "VGA-A")
    browser.press("ArrowDown", "Enter")
    browser.run("window.setTimeout = timer")
    console.expect_real("cinema", "source", "VGA-B")
    browser.press("Tab", *["ArrowRight"] * 5)
    console.expect_real("cinema", "volume", 15)
    browser.press("Tab", "Tab", "Enter")
    browser.expect("#setting-mute-ON[aria-pressed=true]")
    eventually(lambda: console.watcher.last["dell2mqtt/cinema/mute"], "ON")

    browser.click("#setting-menu")
    browser.press("ArrowDown")
    browser.type("#setting-password", "K7QZ")
    browser.press("Enter")
    eventually(lambda: cinema.state() and {"pressed menu", "pressed down", "pressed password"} <= set(cinema.events))
    assert browser.value("#setting-password") == ""
    assert browser.run("document.querySelector('#setting-factory_reset').matches(':disabled')")

    cinema.tell("set contrast 7")
    eventually(lambda: browser.value("#setting-contrast"), "7")
    cinema.tell("fault ignored")
    browser.focus("#setting-contrast")
    browser.press("End")
    browser.expect("[data-key=contrast] .outcome", "acknowledged contrast 100, but reads back 7")
    eventually(lambda: browser.value("#setting-contrast"), "7")


def test_a_backup_undoes_a_reset_which_asks_first(console, browser, tmp_path):
    hall = console.simulators["hall"]
    hall.tell("set contrast 7")
    hall.tell("set firmware <b>1</b>")
    console.watcher.client.publish("dell2mqtt/hall/get", "")
    browser.open(console.url + "#/displays/hall")
    browser.expect("#setting-firmware", "<b>1</b>")
    browser.click("button", "Save a backup")
    (file := tmp_path / "hall.json").write_text(browser.downloaded("hall.json"))
    assert json.loads(file.read_text())["contrast"] == 7

    browser.click("#setting-factory_reset")
    browser.expect("dialog", f"Factory reset on {MARKUP}?")
    assert hall.state()["contrast"] == 7
    browser.click("dialog button", "Factory reset")
    eventually(lambda: browser.value("#setting-contrast"), "50")
    browser.upload("[type=file]", file)
    browser.click("dialog button", "Restore")
    browser.expect("[data-mood=good]", "Done on 1 display.")
    assert hall.state()["contrast"] == 7
    browser.upload("[type=file]", console.folder / "mosquitto.conf")
    browser.expect(".outcome", "mosquitto.conf isn't a backup")


def test_diagnose_shows_frames_and_counters_and_gives_a_report_that_replays(console, browser, tmp_path):
    cinema = console.simulators["cinema"]
    cinema.tell("fault refuse=tint")
    cinema.tell("fault echo")
    before = cinema.state()
    browser.open(console.url + "#/displays/cinema/diagnose")
    browser.expect(".meaning", "read status = on")
    console.watcher.client.publish("dell2mqtt/cinema/password/set", "K7QZ")
    browser.expect(".sent", "56 ** ** ** **")
    eventually(lambda: browser.texts("dd")[2], "1")
    assert "4B 37" not in browser.texts("main")[0]

    browser.click(".check", "harmless")
    browser.click("button", "Verify")
    browser.expect("pre", "tint: null")
    assert cinema.state() == before
    browser.click("button", "Download the report")
    (file := tmp_path / "report.json").write_text(browser.downloaded("cinema-report.json"))
    report = json.loads(file.read_text())
    assert (report["settings"]["brightness"]["verdict"], report["simulated"]) == ("written", True)
    with contextlib.closing(Simulator(f"--replay={file}")) as replay:
        command = [PROGRAM, "get", "--port", replay.port, "--model", "7700fullhd", "lamp_hours"]
        assert subprocess.check_output(command, text=True) == "lamp_hours: 800\n"


def test_it_works_while_the_broker_is_down_and_follows_a_reload_and_a_restart(console, browser):
    browser.open(console.url + "#/setup")
    browser.expect(".badge", "Connected")
    console.broker.stop()
    browser.expect(".outcome", "is the broker running")
    browser.click("nav a", "Displays")
    browser.click("a", "Cinema")
    browser.click("#setting-mute-ON")
    browser.expect("#setting-mute-ON[aria-pressed=true]")

    console.config["displays"]["cinema"] |= {"model": "1609wx", "sources": {}}
    del console.config["displays"]["hall"]
    console.reload()
    browser.expect("label", "Degamma")
    console.bridge.stop()
    browser.expect("#alert", "may be out of date")
    console.simulators["cinema"].tell("set mute OFF")
    console.bridge.start()
    browser.expect("#setting-mute-OFF[aria-pressed=true]")
    browser.click("nav a", "Displays")
    eventually(lambda: browser.texts("tbody th a"), ["Cinema"])


def test_set_up_probes_a_free_port_and_gives_the_files(tmp_path, browser, behind_ingress):
    port = free_port()
    env = {"DELL2MQTT_WEB_TRUSTED_PROXY": INGRESS_ADDRESS} if behind_ingress else {}
    demo = Service([PROGRAM, "demo", "--broker-port", "0", "--web-port", str(port)], tmp_path / "demo.log", port, env)
    with contextlib.closing(Ingress(port)) as ingress, contextlib.ExitStack() as stack:
        stack.callback(demo.stop)
        browser.open((ingress.url if behind_ingress else f"http://127.0.0.1:{port}/") + "#/setup")
        browser.expect(".ports a", "Desk monitor")
        assert browser.texts(".ports button") == ["Probe"]
        browser.click("button", "Probe")
        browser.expect("pre", "model: p5524q")
        (file := tmp_path / "found.yaml").write_text(browser.texts("pre")[0])
        assert "SIMULATED0001" in subprocess.check_output([PROGRAM, "check", "--config", file], text=True)
        for name in ("dashboard", "package"):
            browser.click("button", f"Download the {name}")
            assert browser.downloaded(f"{name}.yaml") == (ROOT / f"homeassistant/demo/{name}.yaml").read_text()


def test_each_view_fits_a_phone_names_its_fields_and_follows_the_dark(tmp_path, browser):
    unnamed = """[...document.querySelectorAll('button, input:not([hidden]), select')]
        .filter(e => !(e.ariaLabel || e.labels.length || (e.localName == 'button' && e.textContent))).length"""
    with Console(tmp_path, DISPLAYS) as console, contextlib.ExitStack() as stack:
        stack.callback(browser.resize, DESKTOP)
        stack.callback(browser.prefer, "")
        browser.resize(PHONE)
        views = {"": "td", "displays/cinema": "output", "displays/hall/diagnose": ".sent", "setup": "code"}
        for path, selector in views.items():
            browser.open(f"{console.url}#/{path}")
            browser.expect(selector)
            assert browser.run("document.documentElement.scrollWidth") == PHONE[0], path
            assert browser.run(unnamed) == 0, path
        for scheme, is_dark in (("dark", True), ("light", False)):
            browser.prefer(scheme)
            red = browser.run("parseInt(getComputedStyle(document.body).backgroundColor.slice(4))")
            assert (red < 128) == is_dark
