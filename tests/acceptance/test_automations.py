import pytest

from parts import eventually

PROJECTORS = ["cinema", "class-room"]


def go_cold(site, display):
    """A display that was only just switched is still believed to be as it was told, so this may take 10 s."""
    site.simulators[display].tell("set source VGA-A")
    site.hass.expect(f"select.{display.replace('-', '_')}_source", "VGA-A")
    site.switch(display, "standby")


@pytest.mark.parametrize("display", PROJECTORS)
def test_a_script_turns_on_and_chooses_an_input(site, hass, display):
    name = display.replace("-", "_")
    steps = [
        {"action": "switch.turn_on", "target": {"entity_id": f"switch.{name}_power"}},
        {
            "action": "select.select_option",
            "target": {"entity_id": f"select.{name}_source"},
            "data": {"option": "S-Video"},
        },
    ]
    hass.define("script", {"watch": {"sequence": steps}})
    go_cold(site, display)
    hass.act("script.watch")
    site.expect_real(display, "source", "S-Video")
    hass.expect(f"select.{name}_source", "S-Video")


@pytest.mark.parametrize("display", PROJECTORS)
def test_a_scene_works_from_standby_with_power_last(site, hass, display):
    name = display.replace("-", "_")
    entities = {f"select.{name}_source": "Composite", f"number.{name}_brightness": "33", f"switch.{name}_power": "on"}
    hass.define("scene", [{"name": "Evening", "entities": entities}])
    go_cold(site, display)
    hass.act("scene.turn_on", "scene.evening")
    for entity_id, state in entities.items():
        hass.expect(entity_id, state)
    site.expect_real(display, "brightness", 33)


def automate(hass, blueprint, **inputs):
    hass.define("automation", [{"alias": "Under test", "use_blueprint": {"path": blueprint, "input": inputs}}])
    hass.expect("automation.under_test", "on")


def test_the_idle_blueprint_with_no_signal(site, hass):
    site.switch("cinema", "on")
    inputs = {"power": "switch.cinema_power", "source": "select.cinema_source", "idle_time": {"seconds": 1}}
    automate(hass, "switch_off_when_idle.yaml", **inputs)
    site.simulators["cinema"].tell("fault no_signal")
    hass.expect("sensor.cinema_status", "standby")
    hass.define("automation", [])
    site.simulators["cinema"].tell("fault none")
    site.switch("cinema", "on")


def test_the_idle_blueprint_with_nobody_there(site, hass):
    inputs = {"power": "switch.hall_power", "presence": "input_boolean.someone_there", "idle_time": {"seconds": 1}}
    automate(hass, "switch_off_when_idle.yaml", **inputs)
    assert hass.state("switch.hall_power") == "on"
    hass.act("input_boolean.turn_off", "input_boolean.someone_there")
    site.expect_real("hall", "power", "OFF")
    hass.define("automation", [])
    site.switch("hall", "on")


@pytest.mark.parametrize("how", ["enabled", "reloaded", "restarted"])
def test_the_idle_blueprint_begins_while_the_display_is_idle_already(site, hass, how):
    inputs = {"power": "switch.cinema_power", "source": "select.cinema_source", "idle_time": {"seconds": 1}}
    if how != "reloaded":
        automate(hass, "switch_off_when_idle.yaml", **inputs)
    if how == "enabled":
        hass.act("automation.turn_off", "automation.under_test")
    if how == "restarted":
        hass.stop()
    site.simulators["cinema"].tell("fault no_signal")
    eventually(lambda: site.watcher.last["dell2mqtt/cinema/signal"], "OFF")

    if how == "restarted":
        hass.start()
        hass.await_running()
    else:
        eventually(lambda: hass.attribute("select.cinema_source", "signal") is False)
    if how == "enabled":
        hass.act("automation.turn_on", "automation.under_test")
    if how == "reloaded":
        automate(hass, "switch_off_when_idle.yaml", **inputs)
    hass.expect("sensor.cinema_status", "standby")
    hass.define("automation", [])
    site.simulators["cinema"].tell("fault none")
    site.switch("cinema", "on")


def test_the_idle_blueprint_stops_counting_when_someone_returns(site, hass):
    hass.act("input_boolean.turn_on", "input_boolean.someone_there")
    inputs = {"power": "switch.hall_power", "presence": "input_boolean.someone_there", "idle_time": {"hours": 1}}
    automate(hass, "switch_off_when_idle.yaml", **inputs)
    for action, runs in (("turn_off", 1), ("turn_on", 0)):
        hass.act(f"input_boolean.{action}", "input_boolean.someone_there")
        eventually(lambda: hass.attribute("automation.under_test", "current"), runs)
    site.watcher.last["dell2mqtt/hall/result"] = ""
    hass.act("number.set_value", "number.hall_contrast", value=9)
    assert '"contrast":9' in eventually(lambda: site.watcher.last["dell2mqtt/hall/result"])
    assert site.simulators["hall"].state()["power"] == "ON"
    hass.define("automation", [])


def test_the_iphone_remote_blueprint(site, hass):
    automate(hass, "iphone_remote.yaml", player="media_player.cinema", display=hass.device_id("cinema"))
    simulator = site.simulators["cinema"]
    simulator.state()
    simulator.events.clear()
    hass.request("/api/events/homekit_tv_remote_key_pressed", {"entity_id": "media_player.hall", "key_name": "select"})
    for key in [
        "information",
        "arrow_down",
        "arrow_down",
        "rewind",
        "arrow_right",
        "select",
        "arrow_left",
        "arrow_up",
        "back",
    ]:
        hass.request("/api/events/homekit_tv_remote_key_pressed", {"entity_id": "media_player.cinema", "key_name": key})
    presses = [f"pressed {key}" for key in ("menu", "down", "down", "right", "enter", "left", "up", "menu")]
    eventually(lambda: simulator.state() and simulator.events, presses)
    hass.define("automation", [])


def test_the_care_blueprint(site, hass):
    def messages():
        return [
            notice["message"] for notice in hass.ask("persistent_notification/get") if "Cinema" in notice["message"]
        ]

    inputs = {"lamp_hours": "sensor.cinema_lamp_hours", "temperature_alert": ["binary_sensor.cinema_temperature_alert"]}
    automate(hass, "projector_care.yaml", limit=800, **inputs)
    site.simulators["cinema"].tell("set lamp_hours 801")
    expected = ["Cinema Lamp hours: 801 h. Order a new lamp."]
    eventually(messages, expected)
    site.simulators["cinema"].tell("set temperature_alert ON")
    eventually(messages, [*expected, "Cinema Temperature alert: it is too hot. Check its filter and vents."])
    site.simulators["cinema"].tell("set temperature_alert OFF")
    hass.define("automation", [])
