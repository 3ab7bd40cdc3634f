import csv
import re

from conftest import AWKWARD_NAME, DISPLAYS

from parts import ROOT, eventually


def entity(platform, display, key):
    return f"{platform}.{display.replace('-', '_')}_{key}"


def promised(display):
    """The rows that have an entity, from the table that owes nothing to the catalogue."""
    with (ROOT / f"tests/data/models/{DISPLAYS[display]['model']}.tsv").open() as file:
        for row in csv.DictReader(file, delimiter="\t"):
            if row["kind"] != "secret" and (row["guarded"] == "no" or row["key"] in DISPLAYS[display].get("allow", [])):
                yield {**row, "id": entity(row["kind"].replace("flag", "binary_sensor"), display, row["key"])}


RARE = re.compile(
    r"(.*_)?(reset|keystone|position|frequency|polarity|osd|zoom)(_.*)?|power_.*|color_(space|format)|tint|degamma"
    r"|saturation|projector_mode|keypad_lock|auto_source|ddc_ci|lcd_conditioning"
)


def starts_disabled(row):
    is_unreadable = row["kind"] != "button" and not row["read"] and row["key"] != "freeze"
    is_rare = RARE.fullmatch(row["key"]) and row["key"] != "pip_position"
    return bool(row["evidence"] == "inferred" or is_unreadable or is_rare)


def wrong_values(site, display):
    states, real = site.hass.states(), site.simulators[display].state()
    wrong = {}
    for row in promised(display):
        # What can't be read is unknown until it has been set.
        is_known = row["read"] or site.watcher.last[f"dell2mqtt/{display}/{row['key']}"] in ("ON", "OFF")
        expected = str(real[row["key"]]) if is_known else "unknown"
        if row["kind"] in ("switch", "flag"):
            expected = expected.lower()
        if states.get(row["id"]) != expected:
            wrong[row["id"]] = (states.get(row["id"]), expected)
    return wrong


def test_entities_have_their_promised_ids_and_rare_ones_start_disabled(site, hass, display):
    rows = {row["id"]: row for row in promised(display)}
    device = hass.device_id(display.replace("-", "_"))
    ids = {*rows, entity("event", display, "result"), entity("notify", display, "set")}
    ids |= {entity("sensor", display, key) for key in ("last_error", "connection", "active_source")}
    if entity("sensor", display, "backlight_hours") in rows:
        ids.add(entity("light", display, "backlight"))
        eventually(lambda: hass.registry().get(entity("light", display, "backlight"), {}).get("disabled_by"))
    eventually(lambda: {id for id, entry in hass.registry().items() if entry["device_id"] == device}, ids)
    registry = hass.registry()
    for id, row in rows.items():
        assert registry[id]["unique_id"] == f"dell2mqtt_{display}_{row['key']}"
        assert bool(registry[id]["disabled_by"]) == starts_disabled(row), id


def test_a_device_links_to_its_page_in_the_console(hass):
    (device,) = (each for each in hass.ask("config/device_registry/list") if each["id"] == hass.device_id("hall"))
    assert device["configuration_url"] == "http://pi.local:8232/#/displays/hall"


def test_every_entity_has_the_displays_value_once_enabled(site, hass):
    for id, entry in hass.registry().items():
        if entry["platform"] == "mqtt" and entry["disabled_by"]:
            hass.ask("config/entity_registry/update", entity_id=id, disabled_by=None)
    # Home Assistant reloads the integration half a minute later.
    for display in DISPLAYS:
        eventually(lambda display=display: wrong_values(site, display), {})


def test_the_device_has_its_model_serial_number_and_firmware(hass):
    def details(display):
        device = next(d for d in hass.ask("config/device_registry/list") if d["id"] == hass.device_id(display))
        return [device[key] for key in ("name", "manufacturer", "model", "serial_number", "sw_version", "area_id")]

    eventually(lambda: details("desk"), [AWKWARD_NAME, "Dell", "P4317Q", "SIMULATED0001", "M2C104", None])
    eventually(lambda: details("cinema"), ["Cinema", "Dell", "7700FullHD", None, "M0R001", "basement"])


def test_an_action_on_each_kind_of_entity_reaches_the_display(site, hass, display):
    for platform, key, action, data, real in (
        ("number", "brightness", "set_value", {"value": 61}, 61),
        ("select", "aspect_ratio", "select_option", {"option": "4:3"}, "4:3"),
        ("switch", "keypad_lock", "turn_on", {}, "ON"),
    ):
        hass.act(f"{platform}.{action}", entity(platform, display, key), **data)
        site.expect_real(display, key, real)
        hass.expect(entity(platform, display, key), str(real).lower())

    simulator = site.simulators[display]
    button = "menu" if "menu" in site.components(display) else "standby"
    hass.act("button.press", entity("button", display, button))
    eventually(lambda: simulator.state() and f"pressed {button}" in simulator.events)
    if button == "standby":
        hass.expect(entity("sensor", display, "status"), "standby")
        hass.act("switch.turn_on", entity("switch", display, "power"))
        hass.expect(entity("sensor", display, "status"), "on")


def test_a_change_on_the_display_reaches_home_assistant(site, hass, display):
    changes = [("number", "contrast", "12"), ("select", "osd_language", "Japanese"), ("switch", "keypad_lock", "off")]
    if "lamp_hours" in site.components(display):
        changes += [("sensor", "lamp_hours", "801"), ("binary_sensor", "temperature_alert", "on")]
    else:
        changes += [("sensor", "backlight_hours", "1300")]
    for _, key, value in changes:
        site.simulators[display].tell(f"set {key} {value}")
    for platform, key, value in changes:
        hass.expect(entity(platform, display, key), value)


def test_a_monitors_backlight_is_a_light_once_enabled(site, hass):
    light, simulator = "light.hall_backlight", site.simulators["hall"]
    if hass.registry()[light]["disabled_by"]:
        hass.ask("config/entity_registry/update", entity_id=light, disabled_by=None)
    hass.expect(light, "on")
    hass.act("light.turn_off", light)
    site.expect_real("hall", "power", "OFF")
    hass.expect(light, "off")
    hass.act("light.turn_on", light, brightness_pct=40)
    site.expect_real("hall", "brightness", 40)
    for change, shown in (("set brightness 100", 255), ("set brightness 0", 3), ("set brightness 20", 51)):
        simulator.tell(change)
        eventually(lambda: hass.entity(light)["attributes"].get("brightness"), shown)
    # An unknown brightness mustn't make Home Assistant complain.
    simulator.tell("fault refuse=brightness")
    hass.expect("number.hall_brightness", "unknown")
    simulator.tell("fault none")
    hass.expect("number.hall_brightness", "20")


def test_settings_that_cant_be_read_are_unknown(site, hass):
    ids = {"number.cinema_volume", "select.cinema_color_space", "sensor.cinema_zoom", "sensor.cinema_h_sync_polarity"}
    for id in ids:
        site.simulators["cinema"].tell("fault refuse=" + id.split("cinema_")[1])
    eventually(lambda: {hass.state(id) for id in ids}, {"unknown"})
    site.simulators["cinema"].tell("fault none")
    eventually(lambda: "unknown" not in {hass.state(id) for id in ids})


def test_a_refused_command_shows_in_last_error(site, hass, display):
    site.simulators[display].tell("fault refuse=sharpness")
    hass.act("number.set_value", entity("number", display, "sharpness"), value=20)
    eventually(lambda: "refused sharpness" in hass.state(entity("sensor", display, "last_error")))
    site.simulators[display].tell("fault none")


def test_every_icon_exists(hass):
    known = {icon["name"] for icon in hass.request("/static/mdi/iconList.json")}
    files = [*ROOT.glob("config/models/*.yaml"), *ROOT.glob("src/discovery/*.cpp")]
    used = {name for file in files for name in re.findall(r"mdi:([\w-]+)", file.read_text())}
    assert used and used <= known


def test_a_mask_narrows_the_options(site, hass):
    site.simulators["hall"].tell("options source HDMI 1,HDMI 2,USB-C")
    site.watcher.client.publish("dell2mqtt/hall/get")
    eventually(lambda: hass.entity("select.hall_source")["attributes"].get("options"), ["HDMI 1", "HDMI 2", "USB-C"])
