"""The same stories on each broker, with its default settings."""

import json
import signal

from parts import Simulator, eventually, free_port

DISCOVERY = "homeassistant/device/dell2mqtt_den/config"
OLD_COMMANDS = {
    "den/power/set": "OFF",
    "den/volume/set": "up",
    "den/menu/set": "PRESS",
    "den/set": '{"brightness": 11}',
    "all/mute/set": "ON",
    "den/raw/set": "00",
}


def test_announce(stage):
    stage.add("den", "1609wx")
    stage.start()
    stored = stage.stored()
    assert stored["dell2mqtt/den/availability"] == "online"
    assert stored["dell2mqtt/den/brightness"] == "50"
    assert json.loads(stored["dell2mqtt/den/state"])["power"] == "ON"
    assert stage.program("health").stdout == "online\n"
    if stage.name.startswith("moquette"):
        [warning] = stage.warnings()
        assert f"{DISCOVERY} is left out" in warning and "netty.mqtt.message_size" in warning
    else:
        assert json.loads(stored[DISCOVERY])["device"]["model"] == "1609WX"
        assert stage.warnings() == []
    if not stage.is_iobroker:
        assert "dell2mqtt/bridge/den/trial" not in stored


def test_the_command_line(stage):
    desk, hall = stage.add("desk", "p4317q"), stage.add("hall", "p4317q")
    stage.start()
    done = stage.program("set", "all", "brightness=61")
    assert (done.returncode, sorted(done.stdout.splitlines())) == (0, ["desk: ok", "hall: ok"]), done.stderr
    assert hall.state()["brightness"] == 61
    assert ("by a wildcard" in done.stderr) == (stage.name == "rabbitmq")
    desk.tell("set contrast 12")
    assert stage.program("get", "desk", "contrast", "--json").stdout == '{"contrast":12}\n'
    stage.bridge.stop(signal.SIGKILL)
    eventually(lambda: stage.watcher.last["dell2mqtt/bridge/desk/availability"], "offline")
    done = stage.program("status", "--json")
    assert (done.returncode, [row["power"] for row in json.loads(done.stdout)]) == (1, [None, None])


def test_command(stage):
    den = stage.add("den", "1609wx")
    stage.start()
    stage.send("den/brightness/set", "60")
    stage.sees("den/brightness", "60")
    assert den.state()["brightness"] == 60
    # Each runs once, also while a broker is still sending what it had stored before the bridge connected.
    for step in range(1, 31):
        stage.send("den/brightness/set", "up")
        stage.sees("den/brightness", str(60 + step))
    stage.send("den/menu/set", "")
    stage.stored()
    assert stage.commands_taken("den") == 31
    assert den.state()["brightness"] == 90


def test_will(stage):
    stage.add("den", "1609wx")
    stage.start()
    stage.bridge.stop(signal.SIGKILL)
    stage.sees("bridge/den/availability", "offline")
    assert stage.program("health").stderr.endswith('dell2mqtt: the bridge "den" is offline\n')


def test_a_restart_of_the_bridge_keeps_last_values_and_marks_a_removed_display(stage):
    stage.add("hall", "p4317q")
    stage.add("attic", "p4317q")
    den = stage.add("den", "1609wx")
    stage.start()
    assert stage.ask("den", brightness=61) == "ok"
    # Once with the same bridge id, and once with another.
    for displays, removed in ((["hall", "den"], "attic"), (["den"], "hall")):
        stage.stop()
        den.tell("set status standby")
        stage.start(*displays)
        stage.sees(f"{removed}/connection", "no longer in the configuration")
        stage.sees("den/power", "OFF")
        assert stage.watcher.last["dell2mqtt/den/brightness"] == "61"


def test_a_restart_of_the_broker(stage):
    den = stage.add("den", "1609wx")
    stage.start()
    stage.send("den/volume/set", "3")
    stage.sees("den/volume", "3")
    den.tell("set volume 7")
    stage.restart_broker()
    eventually(lambda: stage.bridge.output().count("connected to") >= 2 and stage.program("health").returncode == 0)
    # The broker may have kept "online" from before, so wait for what only this connection can have sent.
    den.tell("set mute ON")
    eventually(lambda: stage.send("den/mute/get", "") or stage.watcher.last["dell2mqtt/den/mute"] == "ON")
    stage.stored()
    assert stage.commands_taken("den") == 1
    assert den.state()["volume"] == 7
    assert "another bridge" not in stage.bridge.output()


def test_old_commands(stage):
    den = stage.add("den", "1609wx")
    before = den.state()
    for retain in (False, True):
        for topic, payload in OLD_COMMANDS.items():
            stage.send(topic, payload, retain)
        # The second start meets whatever the first has left in their place.
        for _ in range(2):
            stage.start()
            stage.stored()
            assert stage.commands_taken("den") == 0
            stage.stop()
    assert den.state() == before
    assert den.events == []

    stage.start()
    stage.send("den/power/set", "OFF")
    stage.sees("den/power", "OFF")


def test_a_command_that_has_run_does_not_run_again_at_the_next_start(stage):
    den = stage.add("den", "p4317q")
    for _ in range(2):
        stage.start()
        stage.stored()
        assert den.state()["power"] == "ON"
        stage.send("den/power/set", "OFF")
        stage.sees("den/power", "OFF")
        stage.stop()
        den.tell("set power ON")


def test_reload(stage):
    den = stage.add("den", "1609wx")
    hall = stage.add("hall", "p4317q")
    stage.send("hall/power/set", "OFF")
    stage.start("den")
    stage.send("all/brightness/set", "up")
    stage.sees("den/brightness", "51")

    stage.reload("den", "hall")
    stage.sees("hall/availability", "online")
    stage.stored()
    assert stage.commands_taken("hall") == 0
    assert hall.state()["power"] == "ON"

    stage.reload("den")
    stage.sees("hall/connection", "no longer in the configuration")
    stage.stored()
    assert stage.commands_taken("den") == 1
    assert den.state()["brightness"] == 51


def test_a_forgotten_display_stays_forgotten(stage):
    stage.add("den", "p4317q")
    stage.add("old", "p4317q")
    stage.add("hall", "p4317q")
    stage.start()
    stage.stop()
    stage.write("den")
    is_forgotten = stage.program("forget", "old").returncode == 0
    stage.start("den")
    stage.sees("hall/connection", "no longer in the configuration")
    assert ("dell2mqtt/old/availability" in stage.stored()) != is_forgotten


def test_forget(stage):
    stage.add("old", "p4317q")
    stage.add("older", "p4317q")
    stage.start()
    stage.stop()
    stage.send("old/power/set", "OFF", retain=True)
    before = stage.stored()
    its_own = [topic for topic in before if "old" in topic.replace("older", "")]
    assert len(its_own) > 30

    stage.write("older")
    forget = stage.program("forget", "old")
    left = {topic for topic in stage.stored() if "/forget-old/" not in topic}
    if stage.is_iobroker:
        assert forget.returncode == 1 and "delete the objects" in forget.stderr
        assert left == set(before)
    else:
        assert forget.stdout == f"old: {len(its_own)} retained topics removed\n", forget.stderr
        assert left == set(before) - set(its_own)


def test_the_console_adds_and_forgets_a_display_and_connects_again(stage):
    den = stage.add("den", "p4317q")
    stage.web = {"listen": f"127.0.0.1:{free_port()}", "edit": True}
    stage.start()
    hall = stage.keep(Simulator("p4317q", "--tcp", "0"))
    assert stage.edit("PUT", "displays/hall", {"model": "p4317q", "port": hall.port})["status"] == "ok"
    stage.sees("hall/availability", "online")
    assert stage.edit("DELETE", "displays/hall")["forgotten"] != stage.is_iobroker
    assert any("hall" in topic for topic in stage.stored()) == stage.is_iobroker

    assert stage.ask("den", power="OFF") == "ok"
    den.tell("set status on")
    stage.watcher.last["dell2mqtt/den/info"] = ""
    assert stage.edit("PUT", "mqtt", {"heartbeat": False})["status"] == "ok"
    eventually(lambda: stage.watcher.last["dell2mqtt/den/info"])
    stage.sees("bridge/den/availability", "online")
    stage.sees("den/power", "ON")
    stage.stored()
    assert stage.commands_taken("den") == 1
