"""Changing a running bridge through its API, its files and its commands."""

import http.client
import json
import signal
import threading

import pytest
from first_run import LOGIN, PASSWORD, FirstRun, retained

from parts import eventually, free_port


@pytest.fixture
def run(tmp_path):
    with FirstRun(tmp_path) as run:
        run.claim()
        run.broker = run.add_broker("first", LOGIN)
        run.do("PUT /configuration/mqtt", run.broker.keys)
        yield run


def expect_online(broker, display, base="dell2mqtt"):
    eventually(lambda: broker.watcher.last[f"{base}/{display}/availability"], "online")


def test_a_first_run_wants_its_code_once_and_has_no_broker(tmp_path):
    with FirstRun(tmp_path) as run:
        for route in ("GET /displays", "GET /log", "GET /configuration", "PUT /configuration/password"):
            assert run.ask(route, {"password": PASSWORD})[0] == 401
        run.password = code = run.code()
        assert run.do("GET /changes")["bridge"]["broker"]["reason"] == "no broker is set up yet"
        assert run.command("check").returncode == run.command("reset-password").returncode == 2
        assert run.command("run", "--config", "missing.yaml").returncode == 2
        run.claim()
        run.bridge.stop()
        run.bridge.start()
        assert run.do("GET /changes")["bridge"]["id"].startswith("dell2mqtt_")
        assert "no broker is set up yet" in run.command("health").stderr
        run.password = code
        assert run.ask("GET /displays")[0] == 401
        assert run.bridge.output().count("give the code") == 1


def test_one_command_replaces_a_lost_password_in_the_running_bridge(run):
    new = run.command("reset-password").stdout.strip()
    eventually(lambda: run.ask("GET /displays")[0], 401)
    run.password = new
    assert run.do("GET /changes")["bridge"]["broker"]["server"].endswith(str(run.broker.port))


def test_scenes_are_saved_checked_recalled_and_exported(run):
    scenes = {"Work #1": {"power": "ON", "brightness": 70}, "Dim": {"brightness": 5}}
    keys = {"model": "p4317q", "port": run.add("desk", "p4317q", scenes=scenes).port}
    expect_online(run.broker, "desk")
    assert run.do("POST /displays/desk/set", {"scene": "dim"})["data"] == {"scene": "Dim", "brightness": 5}
    status, fault = run.ask("PUT /configuration/displays/desk", {**keys, "scenes": {"Dim": {"brightness": 140}}})
    assert (status, fault["key"]) == (400, "displays.desk.scenes.Dim.brightness")
    (run.folder / "exported.yaml").write_text(run.do("GET /configuration.yaml"))
    checked = json.loads(run.command("check", "--config", "exported.yaml").stdout)
    assert list(checked["displays"]["desk"]["scenes"].items()) == list(scenes.items())


def test_a_source_that_is_renamed_to_false_gets_a_warning_and_one_called_off_does_not(run):
    run.write_file({"displays": {"den": {"model": "p4317q", "port": "/dev/a", "sources": {"VGA": False, "DP": "Off"}}}})
    checked = run.command("check")
    assert json.loads(checked.stdout)["displays"]["den"]["sources"] == {"VGA": "false", "DP": "Off"}
    assert checked.stderr.count("hidden_sources") == checked.stderr.count("write hidden_sources: [VGA]") == 1


def test_no_secret_comes_back_and_the_commands_see_what_is_saved(run):
    run.add("desk", "p4317q")
    expect_online(run.broker, "desk")
    texts = [json.dumps(run.do(f"GET /{path}")) for path in ("configuration", "configuration.yaml", "log", "changes")]
    texts += [run.command("check").stdout, run.bridge.output(), str(run.broker.watcher.last)]
    assert [text for text in texts if "cret #" in text or "55 word" in text or "pbkdf2" in text] == []
    eventually(lambda: run.command("health").stdout, "online\n")
    assert run.command("homeassistant", "--out", "out").returncode == 0
    assert "desk" in (run.folder / "out/dashboard.yaml").read_text()
    assert "still in the configuration" in run.command("forget", "desk").stderr


def test_the_broker_and_home_assistant_change_while_the_display_stays_connected(run):
    monitor = run.add("desk", "p4317q")
    expect_online(run.broker, "desk")
    bridge = f"dell2mqtt/bridge/{run.do('GET /changes')['bridge']['id']}/availability"
    second = run.add_broker("second")
    run.do("PUT /configuration/mqtt", {**second.keys, "base_topic": "av"})
    expect_online(second, "desk", "av")
    assert [run.broker.watcher.last[topic] for topic in (bridge, "dell2mqtt/desk/availability")] == ["offline"] * 2
    second.watcher.client.publish("av/desk/brightness/set", "61")
    eventually(lambda: monitor.state()["brightness"], 61)

    run.write_file({"homeassistant": {"discovery_prefix": "ha"}})
    run.bridge.process.send_signal(signal.SIGHUP)
    eventually(lambda: second.watcher.last["ha/device/dell2mqtt_desk/config"])
    assert retained(second, "homeassistant/#") == []
    run.do("PUT /configuration/homeassistant", {"enabled": False})
    eventually(lambda: retained(second, "ha/#"), [])
    assert run.bridge.output().count("desk: online") == 1
    assert "needs a restart" not in run.bridge.output()


def test_what_is_changed_while_the_broker_is_away_is_put_right_when_it_is_back(run):
    run.add("desk", "p4317q")
    expect_online(run.broker, "desk")
    run.do("PUT /configuration/mqtt", {**run.broker.keys, "password": "wrong"})
    run.do("PUT /configuration/homeassistant", {"discovery_prefix": "ha"})
    run.do("PUT /configuration/mqtt", {**run.broker.keys, "base_topic": "av"})
    expect_online(run.broker, "desk", "av")
    assert run.broker.watcher.last["dell2mqtt/desk/availability"] == "offline"
    eventually(lambda: retained(run.broker, "+/device/#"), ["ha/device/dell2mqtt_desk/config"])


def test_a_saved_file_that_has_gone_is_a_fault_and_drops_nothing(run):
    run.add("desk", "p4317q")
    run.saved.unlink()
    for route in ("PUT /configuration/homeassistant", "POST /configuration/reload"):
        assert "saved.json is missing" in run.ask(route, {})[1]["error"]
    assert run.do("GET /displays").keys() == {"desk"}


def test_a_first_run_with_its_broker_in_the_environment_connects_only_under_an_id_of_its_own(run, tmp_path):
    (folder := tmp_path / "second").mkdir()
    second = FirstRun(folder)
    second.env |= {f"DELL2MQTT_MQTT_{key.upper()}": value for key, value in run.broker.keys.items()}
    with second:
        second.claim()
        eventually(lambda: second.do("GET /changes")["bridge"]["broker"]["connected"])
        ids = {each.do("GET /changes")["bridge"]["id"] for each in (run, second)}
        eventually(lambda: {topic.split("/")[2] for topic in list(run.broker.watcher.last)}, ids)
        assert len(ids) == 2


def test_a_test_gives_the_cause_and_disturbs_nothing(run):
    eventually(lambda: run.do("GET /changes")["bridge"]["broker"]["connected"])
    before = run.saved.read_text()
    causes = {"wrong user name or password": {**run.broker.keys, "password": "wrong"}}
    causes |= {"wants a user name": {"server": run.broker.keys["server"]}}
    causes |= {"a web server answers there": {"server": f"127.0.0.1:{run.port}"}}
    for cause, keys in causes.items():
        assert cause in run.do("POST /configuration/mqtt/test", keys)["error"]
    assert run.do("POST /configuration/mqtt/test", {**run.broker.keys, "heartbeat": False})["status"] == "ok"
    status, refusal = run.ask("POST /configuration/mqtt/test", {"server": f"127.0.0.1:{run.port}", "username": "a"})
    assert (status, refusal["key"]) == (400, "mqtt.password")
    assert run.saved.read_text() == before
    assert run.bridge.output().count("broker: ") == 1


def test_removing_forgets_only_that_display_even_if_the_broker_is_away_for_now(run):
    for id in ("desk", "desk2", "hall"):
        run.add(id, "p4317q")
        expect_online(run.broker, id)
    assert run.do("DELETE /configuration/displays/desk") == {"status": "ok", "forgotten": True}
    assert retained(run.broker, "dell2mqtt/desk/#") == []
    assert len(retained(run.broker, "homeassistant/#")) == 2
    assert run.ask("DELETE /configuration/displays/desk")[0] == 404

    run.do("PUT /configuration/mqtt", {**run.broker.keys, "password": "wrong"})
    assert "isn't connected" in run.do("DELETE /configuration/displays/hall")["reason"]
    run.do("PUT /configuration/mqtt", run.broker.keys)
    eventually(lambda: retained(run.broker, "dell2mqtt/hall/#"), [])
    assert retained(run.broker, "homeassistant/#") == ["homeassistant/device/dell2mqtt_desk2/config"]
    assert len(retained(run.broker, "dell2mqtt/desk2/#")) > 30


def test_removing_clears_the_topics_that_the_login_may_only_write(run, tmp_path):
    # The first line is for the test's watcher, which has no login.
    lines = ["topic readwrite #", "user writer", "topic write #", "topic read dell2mqtt/+/+/set"]
    (acl := tmp_path / "acl").write_text("\n".join(lines))
    broker = run.add_broker("strict", more=f"acl_file {acl}")
    run.do("PUT /configuration/mqtt", {**broker.keys, "username": "writer", "password": "any"})
    for id in ("desk", "hall"):
        run.add(id, "7700fullhd")
        expect_online(broker, id)
    run.add("desk", "p4317q")
    eventually(lambda: "p4317q" in broker.watcher.last["dell2mqtt/desk/info"])
    for id in ("hall", "desk"):
        assert run.do(f"DELETE /configuration/displays/{id}") == {"status": "ok", "forgotten": True}
        assert retained(broker, f"dell2mqtt/{id}/#") == []
    assert retained(broker, "homeassistant/#") == []


def test_a_kill_at_any_moment_leaves_a_whole_file_with_all_that_was_confirmed(run):
    confirmed = []

    def keep_saving():
        try:
            while True:
                number = len(confirmed) + 1
                run.do("PUT /configuration/homeassistant", {"status_topic": f"up/{number}"})
                confirmed.append(number)
        except (OSError, http.client.HTTPException):
            pass

    for round in range(1, 6):
        (saver := threading.Thread(target=keep_saving)).start()
        wanted = len(confirmed) + round
        eventually(lambda wanted=wanted: len(confirmed) >= wanted)
        run.bridge.stop(signal.SIGKILL)
        saver.join()
        topic = json.loads(run.command("check").stdout)["homeassistant"]["status_topic"]
        assert topic in (f"up/{confirmed[-1]}", f"up/{confirmed[-1] + 1}")
        run.bridge.start()
    run.do("GET /displays")


def test_a_file_of_today_doesnt_gain_editing_and_losing_it_is_no_first_run(tmp_path):
    with FirstRun(tmp_path, {"mqtt": {"server": f"127.0.0.1:{free_port()}"}}) as run:
        routes = ["PUT /mqtt", "PUT /homeassistant", "PUT /password", "PUT /displays/a", "DELETE /displays/a"]
        for route in [*routes, "POST /mqtt/test", "POST /reload"]:
            status, refusal = run.ask(route.replace(" ", " /configuration"), {})
            assert (status, refusal["key"]) == (403, "web.edit")
        assert run.ask("POST /probe", {"port": run.simulate("p4317q").port})[0] == 403
        assert run.do("GET /configuration")["keys"]["mqtt.server"]["locked"]
        assert not run.saved.parent.exists()

        run.file.unlink()
        run.bridge.process.send_signal(signal.SIGHUP)
        eventually(lambda: "dell2mqtt.yaml" in run.do("GET /changes")["bridge"]["configuration"]["fault"])
        assert "give the code" not in run.bridge.output()
