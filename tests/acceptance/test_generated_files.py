import json
import re

import pytest
from conftest import AWKWARD_NAME, DISPLAYS

from parts import eventually


def player_of(hass, display):
    unique_id = f"dell2mqtt_{display}_media_player"
    return next(id for id, entry in hass.registry().items() if entry["unique_id"] == unique_id)


def test_the_dashboard_loads_with_built_in_cards_and_live_entities(site, hass):
    dashboard = hass.ask("lovelace/config", url_path="dell-displays")
    assert [view["title"] for view in dashboard["views"]] == ["Cinema", "Class room", AWKWARD_NAME, "Hall"]
    text = json.dumps(dashboard)
    assert set(re.findall(r'"type": "(.*?)"', text)) == {"sections", "grid", "heading", "entities", "button"}
    named = set(re.findall(r'"entity(?:_id)?": "(.*?)"', text))
    components = [component for display in DISPLAYS for component in site.components(display).values()]
    assert named <= {c["default_entity_id"] for c in components if c.get("enabled_by_default", True)}
    assert named <= hass.states().keys()
    assert {
        "button.cinema_enter",
        "select.desk_window_4_source",
        "sensor.hall_last_error",
        "sensor.hall_connection",
    } <= named


def test_a_name_stays_text(hass):
    assert hass.attribute(player_of(hass, "desk"), "friendly_name") == AWKWARD_NAME


def test_the_media_player_does_not_say_off_when_its_switch_gets_another_id(hass):
    player = player_of(hass, "desk")
    hass.expect(player, "on")
    hass.ask("config/entity_registry/update", entity_id="switch.desk_power", new_entity_id="switch.mine")
    hass.expect(player, "unknown")
    hass.ask("config/entity_registry/update", entity_id="switch.mine", new_entity_id="switch.desk_power")
    hass.expect(player, "on")


def test_the_media_player_switches_and_chooses_a_source(site, hass, display):
    player = player_of(hass, display)
    hass.act("media_player.turn_off", player)
    hass.expect(player, "off")
    site.expect_real(display, "power", "OFF")
    hass.act("media_player.turn_on", player)
    hass.expect(player, "on")

    renames = DISPLAYS[display].get("sources")
    label, shown = next(iter(renames.items())) if renames else [hass.attribute(player, "source_list")[1]] * 2
    hass.act("media_player.select_source", player, source=shown)
    site.expect_real(display, "source", label)
    eventually(lambda: hass.attribute(player, "source"), shown)


@pytest.mark.parametrize(("display", "most"), [("cinema", 20), ("class-room", 20), ("hall", 100)])
def test_the_media_player_sets_volume_and_mute(site, hass, display, most):
    player = player_of(hass, display)
    hass.act("media_player.volume_set", player, volume_level=0.25)
    site.expect_real(display, "volume", most // 4)
    eventually(lambda: hass.attribute(player, "volume_level"), 0.25)
    steps = [{"action": f"media_player.volume_{way}", "target": {"entity_id": player}} for way in ["up"] * 4 + ["down"]]
    hass.ask("execute_script", sequence=steps)
    eventually(lambda: hass.attribute(player, "volume_level"), (most // 4 + 3) / most)
    hass.ask("execute_script", sequence=steps[:1])
    site.expect_real(display, "volume", most // 4 + 4)
    for muted in (True, False):
        hass.act("media_player.volume_mute", player, is_volume_muted=muted)
        site.expect_real(display, "mute", "ON" if muted else "OFF")
        eventually(lambda: hass.attribute(player, "is_volume_muted"), muted)


def test_a_monitor_without_sound_offers_no_volume(hass):
    volume_set, volume_mute = 4, 8
    assert hass.attribute(player_of(hass, "desk"), "supported_features") & (volume_set | volume_mute) == 0


def test_the_media_player_has_no_source_while_the_display_is_offline(site, hass):
    player = player_of(hass, "hall")
    source = eventually(lambda: hass.attribute(player, "source"))
    site.simulators["hall"].tell("unplug")
    hass.expect(player, "unavailable")
    eventually(lambda: hass.attribute(player, "source"), None)
    site.simulators["hall"].tell("plug")
    eventually(lambda: hass.attribute(player, "source"), source)
