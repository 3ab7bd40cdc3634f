"""Saved scenes, steps, hidden inputs and voice, in a home of their own."""

import json
import re

import pytest
from home import Site

from parts import ROOT, eventually

FILM = {"power": "ON", "source": "HDMI 1", "video_mode": "Movie", "brightness": 30}
AWKWARD = '{{ 1 }} "Télé" #4K'
DISPLAYS = {
    "cinema": {
        "model": "7700fullhd",
        "area": "Basement",
        "groups": ["all"],
        "sources": {"HDMI-A": "HDMI 1", "HDMI-B": "Game", "VGA-B": "Blu-ray"},
        "scenes": {"Film": FILM, "Game": {"source": "HDMI-B", "video_mode": "Bright"}, AWKWARD: {"volume": 3}},
    },
    "desk": {
        "model": "p4317q",
        "groups": ["all"],
        "sources": {"VGA": AWKWARD},
        "hidden_sources": ["VGA", "Mini DP"],
        "scenes": {"Film": {"brightness": 10}},
    },
}


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    with Site(tmp_path_factory.mktemp("scenes"), DISPLAYS, "attic") as site:
        site.start()
        site.add_home_assistant()
        for display in DISPLAYS:
            site.switch(display, "on")
        yield site


def send(hass, display, **values):
    hass.act("notify.send_message", f"notify.{display}_set", message=json.dumps(values))


def test_a_scene_entity_recalls_it_from_standby_and_a_sensor_names_it(site, hass):
    hass.expect("sensor.cinema_scene", "No scene")
    site.switch("cinema", "standby")
    hass.act("scene.turn_on", "scene.cinema_film")
    hass.expect("sensor.cinema_scene", "Film")
    assert site.simulators["cinema"].state().items() >= {**FILM, "source": "HDMI-A"}.items()
    site.simulators["cinema"].tell("set brightness 31")
    hass.expect("sensor.cinema_scene", "No scene")
    hass.act("scene.turn_on", "scene.cinema_1_tele_4k")
    hass.expect("sensor.cinema_scene", AWKWARD)
    assert hass.registry()["scene.cinema_film"]["device_id"] == hass.device_id("cinema")


def test_assist_activates_a_scene_from_standby(site, hass):
    site.simulators["cinema"].tell("set source VGA-A")
    hass.expect("select.cinema_source", "VGA-A")
    site.switch("cinema", "standby")
    assert hass.say("activate cinema film") == "action_done"
    hass.expect("sensor.cinema_scene", "Film")


def test_the_dashboards_buttons_recall_scenes(hass):
    rows = hass.ask("lovelace/config", url_path="dell-displays")["views"][0]["sections"][0]["cards"][1]["entities"]
    assert [row["name"] for row in rows[1:]] == ["Film", "Game", AWKWARD]
    for row in reversed(rows[1:]):
        tap = row["tap_action"]
        hass.act(tap["perform_action"], **tap["target"], **tap["data"])
        hass.expect(rows[0]["entity"], row["name"])


def test_each_member_of_a_group_recalls_its_own(site, hass):
    send(hass, "cinema", scene="next")
    hass.expect("sensor.cinema_scene", "Game")
    hass.act("mqtt.publish", topic="dell2mqtt/all/scene/set", payload="film")
    for display, brightness in (("cinema", 30), ("desk", 10)):
        hass.expect(f"sensor.{display}_scene", "Film")
        site.expect_real(display, "brightness", brightness)


def test_a_knob_that_is_turned_during_the_warm_up_loses_no_click(site, hass):
    send(hass, "cinema", volume=0)
    hass.expect("number.cinema_volume", "0")
    site.switch("cinema", "standby")
    click = {"action": "media_player.volume_up", "target": {"entity_id": "media_player.cinema"}}
    hass.ask("execute_script", sequence=[{**click, "action": "media_player.turn_on"}, *[click] * 12])
    send(hass, "cinema", volume="up 25%", contrast=7)
    hass.expect("number.cinema_contrast", "7")
    assert site.simulators["cinema"].state()["volume"] == 17


def test_a_hidden_input_is_listed_only_while_the_display_is_on_it(site, hass):
    listed = ["HDMI 1", "HDMI 2", "DP"]
    for change, shown, options in (("VGA", AWKWARD, [*listed, AWKWARD]), ("Mini DP", "Mini DP", [*listed, "Mini DP"])):
        site.simulators["desk"].tell(f"set source {change}")
        hass.expect("select.desk_source", shown)
        eventually(lambda: hass.attribute("media_player.desk", "source_list"), options)
        eventually(lambda: hass.attribute("media_player.desk", "source"), shown)
    send(hass, "desk", source="next")
    hass.expect("select.desk_source", "HDMI 1")
    eventually(lambda: hass.attribute("select.desk_source", "options"), listed)
    send(hass, "desk", source="mini dp")
    hass.expect("select.desk_source", "Mini DP")
    site.bridge.stop()
    hass.expect("select.desk_source", "unavailable")
    site.bridge.start()
    hass.expect("select.desk_source", "Mini DP")


def test_a_scene_of_all_that_starts_enabled_logs_no_error(site, hass):
    """The fixture checks the log."""
    site.switch("cinema", "standby")
    site.switch("cinema", "on")
    device, states = hass.device_id("cinema"), hass.states()
    own = [id for id, entry in hass.registry().items() if entry["device_id"] == device and id in states]
    settings = [id for id in own if id.startswith(("switch.", "select.", "number."))]
    eventually(lambda: [id for id in settings if hass.state(id) in ("unknown", "unavailable")], [])
    hass.act("scene.create", scene_id="snapshot", snapshot_entities=settings)
    contrast = hass.state("number.cinema_contrast")
    site.simulators["cinema"].tell("set contrast 99")
    hass.expect("number.cinema_contrast", "99")
    hass.act("scene.turn_on", "scene.snapshot")
    hass.expect("number.cinema_contrast", contrast)


def test_an_entity_that_a_release_had_enabled_stays_so(site, hass):
    topic = "homeassistant/device/dell2mqtt_old/config"
    old = json.loads(site.watcher.last[topic.replace("old", "desk")].replace("desk", "old"))
    del old["components"]["keypad_lock"]["enabled_by_default"]
    site.watcher.client.publish(topic, json.dumps(old), retain=True)
    eventually(lambda: hass.state("switch.old_keypad_lock"), "unavailable")
    old["components"]["keypad_lock"] |= {"enabled_by_default": False, "name": "Updated"}
    site.watcher.client.publish(topic, json.dumps(old), retain=True)
    eventually(lambda: hass.attribute("switch.old_keypad_lock", "friendly_name"), "Desk Updated")
    assert hass.registry()["switch.old_keypad_lock"]["disabled_by"] is None


def expose(hass, entity_id):
    hass.ask("homeassistant/expose_entity", assistants=["conversation"], entity_ids=[entity_id], should_expose=True)


def test_the_steps_for_voice_in_the_packages_header_work(site, hass):
    hass.ask("config/entity_registry/update", entity_id="media_player.cinema", area_id="basement", aliases=["beamer"])
    expose(hass, "media_player.cinema")
    site.switch("cinema", "standby")
    assert hass.say("turn on the beamer") == "action_done"
    hass.expect("sensor.cinema_status", "on")
    # Older releases set the volume only of a player that is playing, and don't know "mute".
    if hass.version >= (2026, 1):
        assert hass.say("set the beamer volume to 50%") == "action_done"
        site.expect_real("cinema", "volume", 10)
        assert hass.say("mute", device_id=hass.device_id("cinema")) == "action_done"
        site.expect_real("cinema", "mute", "ON")

    hass.ask("config/entity_registry/update", entity_id="light.desk_backlight", disabled_by=None)
    expose(hass, "light.desk_backlight")
    hass.request(
        f"/api/config/config_entries/entry/{hass.registry()['light.desk_backlight']['config_entry_id']}/reload", {}
    )
    hass.expect("light.desk_backlight", "on")
    eventually(lambda: hass.say("set desk backlight brightness to 40%"), "action_done")
    site.expect_real("desk", "brightness", 40)


def alexas_inputs(hass, player):
    header = {"namespace": "Alexa.Discovery", "name": "Discover", "payloadVersion": "3", "messageId": "1"}
    answer = hass.request("/api/alexa/smart_home", {"directive": {"header": header, "payload": {}}})
    (endpoint,) = (each for each in answer["event"]["payload"]["endpoints"] if each["endpointId"] == player)
    return [item["name"] for ability in endpoint["capabilities"] for item in ability.get("inputs", [])]


def test_alexa_takes_each_name_that_the_manual_lists(hass):
    eventually(lambda: alexas_inputs(hass, "media_player#cinema"), ["BLURAY", "HDMI 1", "GAME", "COMPOSITE 1"])
    paragraph = (ROOT / "docs/home-assistant.md").read_text().split("These names work")[1].split("\n\n")[0]
    names = re.findall(r"`(.*?)`", paragraph)
    attributes = {"source_list": names, "supported_features": 2048, "device_class": "tv"}
    hass.request("/api/states/media_player.listed", {"state": "on", "attributes": attributes})
    assert len(alexas_inputs(hass, "media_player#listed")) == len(names) > 20


def test_a_scene_that_is_renamed_or_deleted_leaves_nothing_behind(site, hass):
    def scenes():
        return {
            id for id in {*hass.registry(), *hass.states()} if re.fullmatch(r"scene\.desk.*|sensor\.desk_scene", id)
        }

    desk = site.config["displays"]["desk"]
    desk["scenes"] = {"Evening": {"power": "ON"}}
    site.reload()
    eventually(scenes, {"scene.desk_evening", "sensor.desk_scene"})
    hass.expect("sensor.desk_scene", "Evening")
    site.bridge.stop()
    del desk["scenes"]
    site.file.write_text(json.dumps(site.config))
    site.bridge.start()
    eventually(scenes, set())
    eventually(lambda: [key for key in site.components("desk") if "scene" in key], [])
    assert site.watcher.last["dell2mqtt/desk/scene"] == "None"
