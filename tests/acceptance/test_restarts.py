import signal

from conftest import DISPLAYS

from parts import eventually


def availability(site, displays=DISPLAYS, but=()):
    """Whether the entities of these displays are available: a set of one answer, if they all agree."""
    states = site.hass.states()
    components = [
        component for display in displays for key, component in site.components(display).items() if key not in but
    ]
    ids = [c["default_entity_id"] for c in components if c.get("enabled_by_default", True)]
    return {states.get(id, "unavailable") != "unavailable" for id in ids}


def expect_all_back(site, contrast):
    eventually(lambda: availability(site), {True})
    for display in DISPLAYS:
        entity_id = f"number.{display.replace('-', '_')}_contrast"
        site.hass.expect(entity_id, str(site.simulators[display].state()["contrast"]))
        site.hass.act("number.set_value", entity_id, value=contrast)
        site.expect_real(display, "contrast", contrast)


def test_an_unplugged_display_alone_goes_unavailable_and_says_why(site, hass, display):
    site.simulators[display].tell("unplug")
    eventually(lambda: availability(site, [display], but=["connection", "result", "set"]), {False})
    connection = f"sensor.{display.replace('-', '_')}_connection"
    eventually(lambda: "was the adapter unplugged?" in hass.state(connection))
    assert availability(site, DISPLAYS.keys() - {display}) == {True}
    site.simulators[display].tell("plug")
    eventually(lambda: availability(site), {True})
    hass.expect(connection, "online")


def test_the_bridge_stops_or_crashes_and_returns(site, hass):
    for contrast, how in enumerate((signal.SIGTERM, signal.SIGKILL)):
        site.bridge.stop(how)
        eventually(lambda: availability(site), {False})
        site.bridge.start()
        expect_all_back(site, contrast)


def test_the_broker_restarts_having_kept_nothing(site, hass):
    site.excuse = "MQTT server"
    site.broker.stop(signal.SIGKILL)
    eventually(lambda: availability(site), {False})
    site.broker.start()
    expect_all_back(site, 70)


def test_home_assistant_restarts(site, hass):
    hass.stop()
    site.simulators["desk"].tell("set contrast 5")
    hass.start()
    hass.await_running()
    expect_all_back(site, 80)
