"""Scripts that wait for a display's result, and know of its failure."""

import signal
from concurrent.futures import ThreadPoolExecutor

import pytest

from parts import eventually

DIM = {"action": "input_boolean.turn_on", "target": {"entity_id": "input_boolean.lights_dimmed"}}


@pytest.fixture
def scripts(site, hass):
    """Home Assistant is right to log the failure of a script."""
    site.excuse = "Template rendered invalid service"
    hass.act("input_boolean.turn_off", "input_boolean.lights_dimmed")
    hass.expect("switch.cinema_power", "on")

    def define(blueprint, **inputs):
        own = {"use_blueprint": {"path": blueprint, "input": {"display": hass.device_id("cinema"), **inputs}}}
        hass.define("script", {"own": own, "caller": {"sequence": [{"action": "script.own"}, DIM]}})

    yield define
    site.simulators["cinema"].tell("fault none")
    site.switch("cinema", "on")


def test_each_result_is_an_event_though_it_is_the_same_as_the_last(site, hass):
    eventually(lambda: hass.state("event.hall_result") not in (None, "unavailable"))
    site.simulators["hall"].tell("fault refuse=contrast")
    for _ in range(2):
        before = hass.state("event.hall_result")
        hass.act("notify.send_message", "notify.hall_set", message='{"contrast": 21, "transaction": "t"}')
        eventually(lambda before=before: hass.state("event.hall_result") != before)
        event = hass.entity("event.hall_result")["attributes"]
        assert (event["event_type"], event["code"], event["transaction"]) == ("error", "refused", "t")
        assert "refused contrast" in event["message"]
    site.simulators["hall"].tell("fault none")
    hass.act("number.set_value", "number.hall_contrast", value=22)
    eventually(lambda: hass.attribute("event.hall_result", "event_type"), "ok")
    assert {hass.attribute("event.hall_result", name) for name in ("code", "message", "transaction")} == {None}


def test_send_and_wait_returns_after_the_warm_up_and_for_any_user(site, hass, scripts):
    scripts("send_and_wait.yaml", settings={"power": True, "source": "Component", "brightness": 17})
    site.switch("cinema", "standby")
    assert hass.run("caller", hass.add_guest()) is None
    real = site.simulators["cinema"].state()
    assert (real["status"], real["source"], real["brightness"]) == ("on", "Component", 17)
    assert hass.state("input_boolean.lights_dimmed") == "on"


def test_send_and_wait_stops_its_caller_with_the_bridges_message(site, hass, scripts):
    scripts("send_and_wait.yaml", settings={"contrast": 3})
    site.simulators["cinema"].tell("fault refuse=contrast")
    for _ in range(2):
        assert "Cinema failed: the display refused" in hass.run("caller")
    site.simulators["cinema"].tell("fault none")
    site.switch("cinema", "standby")
    assert "contrast needs the display on" in hass.run("caller")
    site.simulators["cinema"].tell("unplug")
    hass.expect("switch.cinema_power", "unavailable")
    assert "the display is offline" in hass.run("caller")
    site.simulators["cinema"].tell("plug")
    assert "takes keys and values" in hass.run("own", settings="ON")
    assert hass.state("input_boolean.lights_dimmed") == "off"


def test_send_and_wait_gives_each_of_many_callers_its_own_result(hass, scripts):
    scripts("send_and_wait.yaml", timeout={"seconds": 50})
    with ThreadPoolExecutor(12) as pool:
        errors = list(pool.map(lambda value: hass.run("own", settings={"volume": value}), range(100, 160)))
    assert [error.split(", not ")[-1] for error in errors] == [str(value) for value in range(100, 160)]


def test_send_and_wait_says_when_no_result_comes(site, hass, scripts):
    scripts("send_and_wait.yaml", settings={"contrast": 4}, timeout={"seconds": 1})
    site.bridge.process.send_signal(signal.SIGSTOP)
    assert "no result came in time" in hass.run("caller")
    site.bridge.stop(signal.SIGKILL)
    hass.expect("event.cinema_result", "unavailable")
    assert "dell2mqtt isn't connected" in hass.run("caller")
    assert hass.state("input_boolean.lights_dimmed") == "off"
    site.bridge.start()


def test_film_night_dims_the_lights_once_the_picture_is_there(site, hass, scripts):
    settings = {"video_mode": "Movie", "brightness": 60, "eco_mode": True}
    scripts("film_night.yaml", source="HDMI-A", settings=settings, afterwards=[DIM], base_topic="dell2mqtt")
    site.switch("cinema", "standby")
    assert hass.run("own") is None
    expected = {**settings, "eco_mode": "ON", "status": "on", "source": "HDMI-A"}
    assert site.simulators["cinema"].state().items() >= expected.items()
    assert hass.state("input_boolean.lights_dimmed") == "on"


def test_film_night_leaves_the_lights_on_if_it_fails(site, hass, scripts):
    scripts("film_night.yaml", source="HDMI-A", settings={"video_mode": "Flim"}, afterwards=[DIM])
    site.switch("cinema", "standby")
    assert 'video_mode takes Presentation, Bright, Movie, sRGB, Custom, not "Flim"' in hass.run("own")
    assert hass.state("input_boolean.lights_dimmed") == "off"
