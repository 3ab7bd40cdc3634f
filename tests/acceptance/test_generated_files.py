import json
import re

import pytest
from conftest import AWKWARD_NAME, DISPLAYS

from parts import eventually


def player_of(hass, display):
    unique_id = f"dell2mqtt_{display}_media_player"
    return next(id for id, entry in hass.registry().items() if entry["unique_id"] == unique_id)


def attribute(hass, entity_id, name):
    return hass.entity(entity_id)["attributes"].get(name)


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
    assert attribute(hass, player_of(hass, "desk"), "friendly_name") == AWKWARD_NAME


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
    label, shown = next(iter(renames.items())) if renames else [attribute(hass, player, "source_list")[1]] * 2
    hass.act("media_player.select_source", player, source=shown)
    site.expect_real(display, "source", label)
    eventually(lambda: attribute(hass, player, "source"), shown)


@pytest.mark.parametrize(("display", "most"), [("cinema", 20), ("class-room", 20), ("hall", 100)])
def test_the_media_player_sets_volume_and_mute(site, hass, display, most):
    player = player_of(hass, display)
    hass.act("media_player.volume_set", player, volume_level=0.25)
    site.expect_real(display, "volume", most // 4)
    eventually(lambda: attribute(hass, player, "volume_level"), 0.25)
    hass.act("media_player.volume_up", player)
    site.expect_real(display, "volume", most // 4 + 1)
    for muted in (True, False):
        hass.act("media_player.volume_mute", player, is_volume_muted=muted)
        site.expect_real(display, "mute", "ON" if muted else "OFF")
        eventually(lambda: attribute(hass, player, "is_volume_muted"), muted)


def test_a_monitor_without_sound_offers_no_volume(hass):
    volume_set, volume_mute = 4, 8
    assert attribute(hass, player_of(hass, "desk"), "supported_features") & (volume_set | volume_mute) == 0
