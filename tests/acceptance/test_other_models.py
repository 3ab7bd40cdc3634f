"""The kinds of entity that only the models beyond the main four have."""

from home import Site

from parts import eventually


def test_an_mp_projector_and_the_c7017t_work_in_home_assistant(tmp_path):
    with Site(tmp_path, {"old": {"model": "5100mp"}, "board": {"model": "c7017t"}}, "attic") as site:
        site.start()
        site.add_home_assistant()
        hass, old = site.hass, site.simulators["old"]
        hass.expect("sensor.old_lamp_hours", "1234")
        hass.expect("sensor.board_gain_red", "50")
        hass.act("select.select_option", "select.board_source", option="VGA")
        site.expect_real("board", "source", "VGA")

        hass.act("media_player.select_source", "media_player.old", source="M1 Digital")
        hass.expect("select.old_source", "M1 Digital")
        hass.act("media_player.volume_up", "media_player.old")
        hass.act("button.press", "button.old_mute")
        eventually(lambda: old.state() and {"pressed volume_up", "pressed mute"} <= set(old.events))
        hass.act("switch.turn_off", "switch.old_power")
        hass.expect("sensor.old_status", "standby")
