"""A further display, on a bridge of its own, whose configuration or broker changes."""

import contextlib
import json

from home import Site

from parts import PROGRAM, Service, eventually


@contextlib.contextmanager
def spare_bridge(site, **display):
    file = site.folder / "spare.yaml"
    displays = {"spare": {"port": str(site.folder / "no-port"), **display}}
    file.write_text(json.dumps({"mqtt": {"server": f"127.0.0.1:{site.broker.port}"}, "displays": displays}))
    bridge = Service([PROGRAM, "run", "--config", file], site.folder / "spare.log")
    try:
        yield
    finally:
        bridge.stop()


def registered(hass):
    entries = hass.registry().values()
    return {entry["unique_id"].removeprefix("dell2mqtt_spare_") for entry in entries if "_spare_" in entry["unique_id"]}


def test_entities_go_when_the_model_or_allow_no_longer_has_them(site, hass):
    with spare_bridge(site, model="7700fullhd", allow="factory_reset"):
        before = set(site.components("spare"))
        eventually(lambda: registered(hass), before)
        disabled = {key for key, entity in site.components("spare").items() if "enabled_by_default" in entity}
    with spare_bridge(site, model="1609wx"):
        eventually(lambda: "factory_reset" not in site.components("spare"))
        after = set(site.components("spare"))
        assert {"pip_source", "factory_reset"} <= before - after
        # Older releases ignore the removal of an entity that is disabled.
        eventually(lambda: registered(hass), after if hass.version >= (2026, 5) else after | disabled)
        assert "select.spare_pip_source" not in hass.states()
        eventually(lambda: site.watcher.last["dell2mqtt/spare/pip_source"], "")


def test_a_broker_that_retains_nothing_still_gives_live_entities(tmp_path):
    with Site(tmp_path, {"hall": {"model": "p5524q"}}, "attic") as site:
        site.start("retain_available false")
        site.add_home_assistant()
        site.hass.expect("number.hall_contrast", "50")
        site.hass.act("number.set_value", "number.hall_contrast", value=7)
        site.hass.expect("number.hall_contrast", "7")
