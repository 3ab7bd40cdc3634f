"""Scripts that wait for a display's result, and know of its failure."""

import signal
from concurrent.futures import ThreadPoolExecutor

import pytest

from parts import ROOT, eventually

DIM = {"action": "input_boolean.turn_on", "target": {"entity_id": "input_boolean.lights_dimmed"}}


@pytest.fixture
def scripts(site, hass):
    """Home Assistant is right to log the failure of a script."""
    site.excuse = "Template rendered invalid service"
    hass.act("input_boolean.turn_off", "input_boolean.lights_dimmed")
    hass.expect("switch.cinema_power", "on")

    def define(blueprint, sent=None, **inputs):
        """The script "caller" gives `sent` to the one from the blueprint, and then dims the lights."""
        own = {"use_blueprint": {"path": blueprint, "input": {"display": hass.device_id("cinema"), **inputs}}}
        call = {"action": "script.own", "data": {"settings": sent}}
        hass.define("script", {"own": own, "caller": {"sequence": [call, DIM]}})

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
    scripts("send_and_wait.yaml", {"power": True, "source": "Component", "brightness": 17})
    site.switch("cinema", "standby")
    assert hass.run("caller", hass.add_guest()) is None
    real = site.simulators["cinema"].state()
    assert (real["status"], real["source"], real["brightness"]) == ("on", "Component", 17)
    assert hass.state("input_boolean.lights_dimmed") == "on"


def test_send_and_wait_stops_its_caller_with_the_bridges_message(site, hass, scripts):
    scripts("send_and_wait.yaml", {"contrast": 3})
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
    for wrong in ({"settings": "ON"}, {"scene": "Film"}):
        assert "Nothing was sent" in hass.run("own", **wrong)
    assert hass.state("input_boolean.lights_dimmed") == "off"


def test_send_and_wait_stops_if_a_newer_command_replaces_a_part_of_it(site, hass, scripts):
    scripts("send_and_wait.yaml", {"power": "ON", "contrast": 1, "sharpness": 1})
    site.switch("cinema", "standby")
    # The newer command follows at once, so that it comes while the first one waits for the warm-up.
    client = site.watcher.client
    site.watcher.on_message = lambda topic, _: (
        topic == "dell2mqtt/cinema/set" and client.publish("dell2mqtt/cinema/contrast/set", "2")
    )
    assert "a newer command took its place" in hass.run("caller")
    site.watcher.on_message = lambda *_: None
    assert hass.state("input_boolean.lights_dimmed") == "off"


def test_the_manuals_trigger_fires_for_a_failure_and_not_again_after_a_restart(site, hass):
    (text,) = (part for part in (ROOT / "docs/home-assistant.md").read_text().split("```yaml") if "not_from" in part)
    (hass.folder / "automations.yaml").write_text(text.split("```")[0])
    hass.act("automation.reload")

    def fail(value):
        hass.act("notify.send_message", "notify.cinema_set", message=f'{{"volume": {value}}}')
        eventually(lambda: f"not {value}" in str(notices()))

    def notices():
        return [each["message"] for each in hass.ask("persistent_notification/get") if "volume" in each["message"]]

    fail(98)
    site.bridge.stop()
    hass.expect("event.cinema_result", "unavailable")
    site.bridge.start()
    hass.expect("switch.cinema_power", "on")
    fail(99)
    assert notices() == [f"volume takes 0 to 20, not {value}" for value in (98, 99)]
    hass.define("automation", [])


def test_send_and_wait_gives_each_of_many_callers_its_own_result(hass, scripts):
    scripts("send_and_wait.yaml", timeout={"seconds": 50})
    with ThreadPoolExecutor(12) as pool:
        errors = list(pool.map(lambda value: hass.run("own", settings={"volume": value}), range(100, 160)))
    assert [error.split(", not ")[-1] for error in errors] == [str(value) for value in range(100, 160)]


def test_send_and_wait_says_when_no_result_comes(site, hass, scripts):
    scripts("send_and_wait.yaml", {"contrast": 4}, timeout={"seconds": 1})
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
