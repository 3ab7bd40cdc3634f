"""Setting a bridge up, changing it and repairing it, with nothing but Chromium."""

import contextlib
import json
import os
import signal
from pathlib import Path

import pytest
from console import INGRESS_ADDRESS, Ingress
from first_run import LOGIN, PASSWORD, FirstRun, retained
from hass import HomeAssistant

from browser import DESKTOP, PHONE
from parts import eventually, free_port

EDITABLE = {"web": {"edit": True}}


@pytest.fixture
def look(browser):
    """Checks that the view fits a phone. With PHOTOGRAPHS naming a folder, it leaves pictures there."""

    def look(name):
        for width, size in (("phone", PHONE), ("desktop", DESKTOP)):
            browser.resize(size)
            assert browser.run("document.documentElement.scrollWidth") == size[0], name
            if "PHOTOGRAPHS" in os.environ:
                browser.photograph(Path(os.environ["PHOTOGRAPHS"]) / f"{name}-{width}.png", whole=True)

    return look


def fill(browser, **fields):
    for name, text in fields.items():
        browser.type(f"[name='{name}']", text)


def save(browser, card):
    browser.click(f"[aria-label='{card}'] button", "Save")


def test_from_an_empty_folder_to_an_entity_that_works_and_back(tmp_path, browser, look):
    with FirstRun(tmp_path) as run:
        broker, projector = run.add_broker("broker"), run.simulate("7700fullhd")
        (folder := tmp_path / "homeassistant").mkdir()
        (folder / "package.yaml").write_text("{}")
        browser.open(run.url)
        browser.type("#password", "nonsense")
        browser.press("Enter")
        browser.expect(".outcome", "The code is wrong")
        look("1-code")
        browser.type("#password", run.code())
        browser.press("Enter")

        fill(browser, password=PASSWORD, repeat="another")
        browser.press("Enter")
        browser.expect(".outcome", "differ")
        look("2-password")
        fill(browser, repeat=PASSWORD)
        browser.press("Enter")

        fill(browser, server=f"127.0.0.1:{free_port()}")
        browser.press("Enter")
        browser.expect(".outcome", "refused")
        look("3-broker")
        fill(browser, server=broker.keys["server"])
        browser.press("Enter")

        browser.type("#address", projector.port.removeprefix("tcp://"))
        browser.press("Enter")
        browser.choose("[name=model]", "7700fullhd")
        assert not [text for text in browser.texts("option") if "monitor" in text]
        fill(browser, name="Café: #1")
        look("4-display")
        browser.press("Enter")

        browser.expect(".outcome", "It answers")
        browser.expect(".presence", "hasn't been heard")
        hass = run.own(HomeAssistant(folder, broker.port))
        browser.expect(".presence", "Home Assistant is on this broker")
        look("5-done")
        hass.expect("switch.cafe_1_power", "on")
        hass.act("switch.turn_on", "switch.cafe_1_mute")
        eventually(lambda: projector.state()["mute"], "ON")

        browser.click("a", "Open its controls")
        browser.click("a", "Configure")
        fill(browser, name="Cinema", groups="Down stairs, all", **{"HDMI-A": "Apple TV"})
        save(browser, "Configuration")
        browser.expect("h1", "Cinema")
        eventually(lambda: "Apple TV" in hass.entity("select.cafe_1_source")["attributes"]["options"])
        eventually(lambda: hass.entity("switch.cafe_1_power")["attributes"]["friendly_name"], "Cinema Power")
        broker.watcher.client.publish("dell2mqtt/down_stairs/mute/set", "OFF")
        eventually(lambda: projector.state()["mute"], "OFF")

        browser.click("button", "Remove…")
        browser.expect("dialog", "Cinema")
        look("6-configure")
        browser.click("button", "Remove it")
        browser.expect("#notice", "Cinema is removed.")
        eventually(lambda: [entity for entity in hass.states() if "cafe_1" in entity], [])
        assert retained(broker, "dell2mqtt/cafe_1/#") == []


@pytest.fixture
def run(tmp_path):
    # A file that names no broker means this machine's, so it starts with a closed port saved.
    (tmp_path / "state").mkdir()
    saved = {"version": 1, "mqtt": {"server": f"127.0.0.1:{free_port()}"}}
    (tmp_path / "state/saved.json").write_text(json.dumps(saved))
    with FirstRun(tmp_path, {**EDITABLE, "mqtt": {"client_id": "own"}, "bridge_id": "attic"}) as run:
        yield run


def test_each_key_of_a_display_is_saved_and_a_fault_shows_at_its_field(run, browser):
    port = run.simulate("p4317q").port
    browser.open(run.url + "#/add")
    browser.type("#address", port)
    browser.press("Enter")
    eventually(lambda: browser.value("[name=model]"), "p4317q")
    browser.click("button", "Add the display")
    browser.expect(".outcome", "It answers")

    browser.open(run.url + "#/displays/monitor/configure")
    browser.click("summary", "More")
    fill(browser, name="A", area="B", groups="c", DP="D", baud="7", timeout="2", gap="10ms")
    fill(browser, **{"poll.fast": "3", "poll.slow": "1min"})
    browser.click("[name=silent_standby]")
    browser.click("[value=raw]")
    browser.click("[name=hidden_sources] [value=VGA]")
    save(browser, "Configuration")
    browser.expect("[data-key$=baud] .fault", "Baud takes")
    fill(browser, baud="9600")
    save(browser, "Configuration")
    browser.expect(".outcome", "Saved")
    keys = run.do("GET /configuration")["displays"]["monitor"]["keys"]
    assert keys.pop("encryption_key")["source"] == keys.pop("scenes")["source"] == "default"
    assert {entry["source"] for entry in keys.values()} == {"saved"}
    wanted = {"model": "p4317q", "port": port, "name": "A", "area": "B", "baud": 9600, "groups": ["c"]}
    wanted |= {"allow": ["raw"], "sources": {"DP": "D"}, "silent_standby": True, "serial_number": "SIMULATED0001"}
    wanted |= {"timeout": 2, "gap": 0.01, "poll.fast": 3, "poll.slow": 60, "hidden_sources": ["VGA"]}
    assert {key: entry["value"] for key, entry in keys.items()} == wanted

    run.do("PUT /configuration/displays/monitor", {"model": "p4317q", "port": port, "name": "Theirs"})
    fill(browser, name="Mine")
    save(browser, "Configuration")
    browser.expect(".outcome", "Someone else has changed this")
    browser.click("button", "Show what is saved now")
    eventually(lambda: browser.value("[name=name]"), "Theirs")


def test_an_id_that_another_bridge_has_isnt_given_and_a_new_address_is_probed_anew(run, browser, tmp_path):
    broker = run.add_broker("broker")
    run.do("PUT /configuration/mqtt", broker.keys)
    (folder := tmp_path / "other").mkdir()
    with FirstRun(folder, {**EDITABLE, "mqtt": broker.keys, "bridge_id": "other"}) as other:
        other.add("monitor", "p4317q")
        eventually(lambda: broker.watcher.last["dell2mqtt/monitor/info"])
        eventually(lambda: "monitor" in broker.watcher.last["dell2mqtt/bridge/other/health"])
        eventually(lambda: broker.watcher.last["dell2mqtt/bridge/attic/availability"], "online")
        browser.open(run.url + "#/add")
        for model in ("p5524q", "p4317q"):
            browser.type("#address", run.simulate(model).port)
            assert browser.texts(".edit") == []
            browser.press("Enter")
            eventually(lambda: browser.value("[name=model]"), model)
        browser.click("button", "Add the display")
        browser.expect(".outcome", "It answers")
        assert run.do("GET /displays").keys() == {"monitor_2"}


def test_the_inputs_follow_the_chosen_model_and_the_scenes_stay(run, browser):
    scenes = {"Work": {"source": "Laptop", "brightness": 70}, "Dim": {"brightness": "10%"}}
    inputs = {"sources": {"HDMI-A": "Box", "VGA-A": "Laptop"}, "hidden_sources": ["HDMI-B", "VGA-B"]}
    run.add("den", "7700fullhd", scenes=scenes, **inputs)
    browser.open(run.url + "#/displays/den/configure")
    browser.choose("[name=model]", "1609wx")
    save(browser, "Configuration")
    browser.expect(".outcome", "Saved")
    keys = run.do("GET /configuration")["displays"]["den"]["keys"]
    assert [keys[key]["value"] for key in (*inputs, "scenes")] == [{"VGA-A": "Laptop"}, ["VGA-B"], scenes]
    browser.choose("[name=model]", "p4317q")
    save(browser, "Configuration")
    browser.expect(".outcome", "The scene Work wouldn't fit")


def test_the_page_lists_a_hidden_input_only_while_it_is_in_use(run, browser):
    def options():
        return browser.run("[...document.querySelectorAll('select[id$=-source] option')].map((o) => o.value)")[:3]

    simulator = run.add("den", "1609wx", hidden_sources=["VGA-B", "DVI-D"])
    browser.open(run.url + "#/displays/den")
    eventually(options, ["VGA-A", "S-Video", "Composite"])
    simulator.tell("set source DVI-D")
    eventually(options, ["VGA-A", "DVI-D", "S-Video"])
    eventually(lambda: browser.value("select[id$=-source]"), "DVI-D")


def test_a_display_that_doesnt_answer_may_be_added_behind_ingress(run, browser):
    run.write_file({"web": {"edit": True, "trusted_proxy": INGRESS_ADDRESS}})
    run.bridge.stop()
    run.bridge.start()
    with contextlib.closing(Ingress(run.port)) as ingress:
        browser.open(ingress.url)
        browser.click("button", "Do this later")
        browser.type("#address", f"127.0.0.1:{free_port()}")
        browser.press("Enter")
        browser.click("button", "Add it all the same")
        browser.choose("[name=model]", "1609wx")
        browser.click("button", "Add the display")
        browser.expect(".outcome", "refused")
        browser.expect(".presence", "until the broker is connected")
        assert ingress.strays == []


def test_the_brokers_password_is_corrected_and_what_is_set_elsewhere_is_locked(run, browser, look):
    broker = run.add_broker("broker", LOGIN)
    run.do("PUT /configuration/mqtt", {**broker.keys, "password": "wrong"})
    run.add("desk", "p4317q")
    browser.open(run.url + "#/setup")
    browser.expect("#alert", "wrong user name or password")
    fill(browser, password=LOGIN[1])
    browser.click("button", "Test")
    browser.expect(".outcome", "takes this login")
    save(browser, "Broker")
    browser.expect(".badge", "Connected")
    eventually(lambda: broker.watcher.last["dell2mqtt/desk/availability"], "online")

    browser.click("[aria-label='Home Assistant'] summary", "Change")
    fill(browser, discovery_prefix="ha")
    save(browser, "Home Assistant")
    eventually(lambda: broker.watcher.last["ha/device/dell2mqtt_desk/config"])

    browser.click("summary", "More")
    browser.click("summary", "Locked: set in dell2mqtt.yaml:")
    browser.expect("pre", 'mqtt:\n  client_id: "own"')
    assert browser.run("document.querySelector('[name=client_id]').matches(':disabled')")
    browser.expect(".log li", "desk: online")
    look("7-set-up")

    browser.click("button", "Download the configuration")
    (file := run.folder / "whole.yaml").write_text(browser.downloaded("dell2mqtt.yaml"))
    both = json.loads(run.command("check").stdout)
    run.saved.rename(run.folder / "away")
    assert json.loads(run.command("check", "--config", file).stdout) == both | {
        "mqtt": both["mqtt"] | {"password": None}
    }


def test_a_failed_reload_and_a_wanted_restart_show_until_they_are_over(run, browser):
    browser.open(run.url + "#/setup")
    run.write_file({**EDITABLE, "log_level": "loud"})
    run.bridge.process.send_signal(signal.SIGHUP)
    browser.expect("#alert", "log_level takes one of")
    run.write_file({**EDITABLE, "bridge_id": "cellar"})
    browser.click("button", "Reload the files")
    eventually(lambda: [text.split(" (")[0] for text in browser.texts("#alert p")], ["A change of bridge_id"])
    run.write_file({**EDITABLE, "bridge_id": "attic"})
    browser.click("button", "Reload the files")
    eventually(lambda: browser.texts("#alert p"), [])


def test_a_form_asks_before_its_changes_are_lost(run, browser):
    browser.dialogs.clear()
    run.add("den", "1609wx")
    browser.open(run.url + "#/displays/den")
    browser.click("a", "Configure")
    fill(browser, name="Cinema")
    browser.click("a", "Controls")
    browser.click("dialog button", "Stay")
    assert browser.value("[name=name]") == "Cinema"
    assert browser.run("location.hash") == "#/displays/den/configure"
    browser.click("a", "Controls")
    browser.click("dialog button:enabled", "Leave")
    browser.expect("#setting-power-ON")
    assert browser.run("location.hash") == "#/displays/den"

    browser.click("a", "Configure")
    fill(browser, name="Cinema")
    browser.open(run.url + "#/displays/den/configure")
    assert browser.dialogs == ["beforeunload"]
    fill(browser, name="Cinema")
    save(browser, "Configuration")
    browser.expect(".outcome", "Saved")
    browser.click("a", "Controls")
    browser.expect("#setting-power-ON")


def test_no_field_for_another_secret_invites_the_consoles_password(run, browser):
    run.add("den", "7700fullhd")
    for view, field in (("displays/den", "#setting-password"), ("add", "#device-key"), ("setup", "h1")):
        browser.open(run.url + "#/" + view)
        browser.expect(field)
        hints = "[...document.querySelectorAll('[type=password]')].map(e => e.autocomplete)"
        assert set(eventually(lambda hints=hints: browser.run(hints))) == {"new-password"}, view


def test_a_token_is_made_shown_once_replaced_and_revoked(tmp_path, browser, look):
    with FirstRun(tmp_path) as run:
        run.claim()
        run.add("desk", "p4317q")

        def status_with(token):
            run.password = token
            return run.ask("GET /displays")[0]

        browser.open(run.url + "#/setup")
        browser.type("#password", PASSWORD)
        browser.press("Enter")
        browser.click("button", "Make a token")
        [first] = eventually(lambda: browser.texts("[aria-label=Token] pre"))
        look("token")
        assert first not in run.saved.read_text() + run.bridge.output() + json.dumps(run.do("GET /configuration"))
        run.bridge.stop()
        run.bridge.start()
        assert status_with(first) == 200
        assert run.ask("GET /log")[0] == 403

        browser.run("location.reload()")
        browser.expect("[aria-label=Token] p", "There is a token.")
        assert browser.texts("[aria-label=Token] pre") == []
        browser.click("button", "Replace the token")
        browser.click("dialog button:enabled", "Replace it")
        [second] = eventually(lambda: browser.texts("[aria-label=Token] pre"))
        assert (status_with(first), status_with(second)) == (401, 200)

        browser.click("button", "Revoke the token")
        browser.click("dialog button:enabled", "Revoke it")
        browser.expect("[aria-label=Token] p", "The token is revoked.")
        assert (status_with(second), status_with(PASSWORD)) == (401, 200)


def test_the_password_is_changed_without_signing_in_again(run, browser):
    browser.open(run.url + "#/setup")
    browser.click("summary", "password")
    browser.type("[data-key='web.password'] input", PASSWORD)
    fill(browser, repeat=PASSWORD)
    browser.press("Enter")
    browser.expect(".outcome", "Saved")
    assert run.ask("GET /displays")[0] == 401
    browser.click("button", "Reload the files")
    browser.expect(".outcome", "Reloaded")
    browser.run("localStorage.clear()")


def wrong_family(run):
    port = run.simulate("p4317q").port
    assert run.do("POST /probe", {"port": port})["display"]["model"] == "p4317q"
    run.do("PUT /configuration/displays/den", {"model": "1609wx", "port": port, "timeout": 0.3})
    return "model", "p4317q"


def changed_family(run):
    port = run.add("den", "p4317q").port
    eventually(lambda: run.do("GET /displays/den")["state"]["status"], "on")
    run.do("PUT /configuration/displays/den", {"model": "1609wx", "port": port, "timeout": 0.3})
    return "model", "p4317q"


def wrong_model(run):
    keys = {"model": "p4317q", "port": run.simulate("p5524q").port, "sources": {"Mini DP": "Laptop"}}
    run.do("PUT /configuration/displays/den", keys)
    return "model", "p5524q"


def other_unit(run):
    run.add("den", "p4317q", serial_number="FORMER")
    return "serial_number", "SIMULATED0001"


def deaf_after_a_reply(run):
    run.add("den", "p4317q", "--fault", "deaf_for=100ms", timeout=0.3)
    return "gap", 0.125


def silent_in_standby(run):
    run.add("den", "p4317q", "--standby", "--fault", "silent_standby", timeout=0.3)
    eventually(lambda: "no answer" in run.do("GET /displays/den")["connection"])
    run.do("POST /displays/den/set", {"power": "ON"})
    return "silent_standby", True


@pytest.mark.parametrize(
    "trouble", [wrong_family, changed_family, wrong_model, other_unit, deaf_after_a_reply, silent_in_standby]
)
def test_one_button_applies_a_diagnosis(run, browser, look, trouble):
    key, value = trouble(run)
    browser.open(run.url + "#/displays/den")
    browser.expect(".advice button")
    look("8-advice")
    browser.click(".advice button")
    eventually(lambda: run.do("GET /configuration")["displays"]["den"]["keys"][key]["value"], value)
    eventually(lambda: browser.texts(".advice"), [])
    browser.expect(".badge", "On")


def test_the_advice_of_verify_has_its_button_too(run, browser):
    wrong_model(run)
    browser.open(run.url + "#/displays/den/diagnose")
    # These move the button as they come.
    browser.expect(".advice")
    browser.expect(".counters dd")
    browser.expect(".hint", "Its port is")
    browser.click("button", "Verify")
    browser.click("[aria-label=Verify] .advice button", "Change its model to P5524Q")
    browser.expect(".title", "Dell P5524Q")


def test_a_diagnosis_of_a_locked_key_gives_the_lines_to_change(run, browser):
    run.write_file({**EDITABLE, "displays": {"den": {"model": "p4317q", "port": run.simulate("p5524q").port}}})
    run.do("POST /configuration/reload")
    browser.open(run.url + "#/displays/den/configure")
    browser.click(".advice button", "Change its model")
    browser.expect(".advice pre", 'displays:\n  den:\n    model: "p5524q"')
    browser.expect("[aria-label=Remove]", "take it out there")
