"""What only one broker does, and what its settings change."""

import json
import signal

import pytest

from parts import eventually

IOBROKERS = ["iobroker-8.1.0", "iobroker-6.1.4"]


@pytest.mark.parametrize("name", IOBROKERS)
def test_iobroker_logs_nothing_while_the_bridge_is_idle(stage_on, name):
    stage = stage_on(name)
    den = stage.add("den", "p4317q")
    stage.start()
    stage.stored()
    before = stage.broker.output().count("dell2mqtt:den")
    # Nothing is published meanwhile, and a heartbeat would have come several times.
    stage.stored()
    assert stage.broker.output().count("dell2mqtt:den") == before
    assert stage.ask("den", brightness=1) == "ok" and den.state()["brightness"] == 1


@pytest.mark.parametrize("name", IOBROKERS)
@pytest.mark.parametrize(
    "settings",
    [
        {"publishOnSubscribe": False},
        {"publishAllOnStart": False},
        {"publishOnSubscribe": False, "publishAllOnStart": False},
        {"noRetain": True},
        {"databaseDelay": 150},
        {"ignoreNewObjects": True},
    ],
    ids=lambda settings: "+".join(settings),
)
def test_no_setting_of_iobroker_lets_an_old_command_run(stage_on, name, settings):
    stage = stage_on(name)
    den = stage.add("den", "p4317q")
    stage.start()
    assert stage.ask("den", brightness=1) == "ok"
    stage.send("bridge/den/get", "")
    stage.stop()
    stage.send("den/power/set", "OFF")
    stage.stored()

    stage.watcher.close()
    stage.broker.stop()
    database = json.loads((stage.folder / "iobroker.json").read_text())
    for table in database.values():
        del table["mqtt.0.dell2mqtt.bridge.den.trial"]
    (stage.folder / "iobroker.json").write_text(json.dumps(database))
    stage.broker.command[-1] = json.dumps(settings)
    stage.broker.start()
    stage.watch()

    den.tell("set brightness 2")
    stage.start()
    if "noRetain" in settings:
        # docs/brokers.md gives this limit: meanwhile, a new command may run twice.
        stage.stored()
    # These meet ioBroker as it goes through its states after a connect.
    for step in range(1, 61):
        assert stage.ask("den", brightness="up") == "ok"
        assert den.state()["brightness"] == 2 + step
    assert stage.commands_taken("den") == 60
    assert den.state()["power"] == "ON"
    assert stage.program("health").stdout == "online\n"


@pytest.mark.parametrize("delay", [1, 30, 700])
def test_iobroker_6_looks_a_new_topic_up_before_it_resends_it(stage_on, delay):
    stage = stage_on("iobroker-6.1.4", databaseDelay=delay)
    den = stage.add("den", "p4317q")
    stage.start()
    stage.stop()
    # No other client is sent it, so the broker has never looked it up for sending.
    stage.send("den/contrast/set", "up")
    stage.start()
    stage.says("ignoring the command on dell2mqtt/den/contrast/set")
    assert den.state()["contrast"] == 50


def test_iobroker_6_has_a_command_with_the_flag_dropped_and_the_cure_named(stage_on):
    stage = stage_on("iobroker-6.1.4")
    stage.add("den", "p4317q")
    stage.start()
    stage.send("den/power/set", "OFF", retain=True)
    stage.says("dell2mqtt/den/power/set, which can't be told from an old one: it has the retain flag")
    assert stage.commands_taken("den") == 0


def test_iobroker_8_runs_a_new_command_with_the_flag(stage_on):
    stage = stage_on("iobroker-8.1.0")
    stage.add("den", "p4317q")
    stage.start()
    stage.send("den/power/set", "OFF", retain=True)
    stage.sees("den/power", "OFF")


def test_moquette_gets_one_warning_for_all_that_is_too_large_and_all_once_its_limit_is_raised(stage_on):
    stage = stage_on("moquette-0.17")
    for display, model in {"den": "7700fullhd", "desk": "p4317q", "hall": "p5524q"}.items():
        stage.add(display, model)
    stage.start()
    for display in stage.displays:
        assert stage.ask(display, brightness=1) == "ok"
    [warning] = stage.warnings()
    assert all(f"dell2mqtt_{display}/config" in warning for display in stage.displays)
    assert "dell2mqtt/den/info" in warning and "dell2mqtt/desk/info" in stage.stored()

    with (stage.folder / "config/moquette.conf").open("a") as config:
        config.write("netty.mqtt.message_size 65536\n")
    stage.restart_broker()
    eventually(lambda: stage.watcher.last["homeassistant/device/dell2mqtt_den/config"])


def test_moquette_has_set_say_whose_groups_it_cannot_know(stage_on):
    stage = stage_on("moquette-0.17")
    stage.add("desk", "p4317q")
    den = stage.add("den", "7700fullhd")
    stage.start()
    assert stage.ask("den", brightness=1) == "ok"
    assert stage.program("set", "den", "brightness=2").stdout == "den: ok\n"
    den.tell("fault endless_warm_up")
    den.tell("set status standby")
    stage.sees("den/power", "OFF")
    done = stage.program("set", "all", "power=ON")
    assert done.stdout.startswith("desk: ok\nden: failed: it may be in the group: the broker has nothing on dell2mqtt/")
    assert done.returncode == 1


def test_moquette_has_a_removed_display_marked_though_its_info_was_left_out(stage_on):
    stage = stage_on("moquette-0.17")
    stage.add("desk", "p4317q")
    stage.add("den", "7700fullhd")
    stage.start()
    stage.bridge.stop(signal.SIGKILL)
    stage.start("desk")
    stage.sees("den/availability", "offline")


def test_amqtt_is_not_asked_for_mqtt_5_again(stage_on):
    stage = stage_on("amqtt-0.12.1")
    stage.add("den", "p4317q")
    stage.start()
    before = stage.bridge.output().count("connecting in MQTT 5")
    stage.restart_broker()
    stage.sees("bridge/den/availability", "online")
    assert stage.bridge.output().count("connecting in MQTT 5") == before > 0
