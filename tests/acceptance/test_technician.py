"""A technician's work from a shell, a button box and Prometheus."""

import contextlib
import csv
import json
import os
import pty
import re
import signal
import subprocess
import urllib.request

import pytest
from building import DEAD, LIVE, NAMES, PASSWORD, ROOMS, TOKEN, Building

from parts import PROGRAM, ROOT, Service, Simulator, Watcher, eventually, free_port, mosquitto

RULES = ROOT / "prometheus/alerts.yaml"


@pytest.fixture(scope="module")
def whole_building(tmp_path_factory):
    with Building(tmp_path_factory.mktemp("building")) as building:
        yield building


@pytest.fixture
def building(whole_building):
    assert whole_building.run("set", "live", "power=ON").returncode == 0
    return whole_building


@pytest.fixture(scope="module", autouse=True)
def prometheus(whole_building):
    """It starts first, so that the minute which its rule waits for passes during the other tests."""
    manual = (ROOT / "docs/monitoring.md").read_text()
    targets = json.dumps([f"127.0.0.1:{bridge.port}" for bridge in whole_building.bridges.values()])
    config = re.findall(r"```yaml\n(.*?)```", manual, re.DOTALL)[0]
    config = re.sub(r"targets: .*", f"targets: {targets}", config).replace("/usr/share/dell2mqtt", str(ROOT))
    folder, port = whole_building.folder, free_port()
    (folder / "dell2mqtt.token").write_text(TOKEN + "\n")
    (folder / "prometheus.yml").write_text("global: {scrape_interval: 2s, evaluation_interval: 2s}\n" + config)
    command = ["prometheus", "--config.file=prometheus.yml", "--storage.tsdb.path=tsdb"]
    whole_building.own(Service([*command, f"--web.listen-address=127.0.0.1:{port}"], folder / "prometheus.log", port))
    return f"http://127.0.0.1:{port}"


def outcomes(done):
    return dict(line.split(": ", 1) for line in done.stdout.splitlines())


def absent(bridge):
    return f'its bridge "{bridge}" isn\'t running, or has lost the broker'


def test_all_off_names_the_dead_rooms_and_fails(building):
    done = building.run("set", "rooms", "power=OFF")
    lines = outcomes(done)
    assert sorted(lines) == ROOMS
    assert [room for room in ROOMS if lines[room] != "ok"] == DEAD
    assert all(lines[room].startswith("failed: the display is offline: ") for room in DEAD)
    assert (done.returncode, done.stderr) == (1, "dell2mqtt: 2 of 20 failed: room07, room13\n")
    assert building.real("power") == {"OFF"}


def test_set_waits_through_a_warm_up_and_shows_a_terminal_for_whom(building):
    assert building.run("set", "live", "power=OFF").returncode == 0
    ours, its = pty.openpty()
    done = subprocess.run(building.line("set", "live", "scene=Talk"), stdout=subprocess.PIPE, stderr=its, text=True)
    shown = os.read(ours, 65536).decode()
    os.close(ours), os.close(its)
    assert (done.returncode, outcomes(done)) == (0, dict.fromkeys(LIVE, "ok"))
    assert "waiting for 18: room01, room02" in shown
    assert (building.real("status"), building.real("brightness")) == ({"on"}, {71})


def test_the_hours_go_into_a_csv_with_no_formula(building):
    building.simulators["room12"].tell("set lamp_hours 2345")
    assert building.run("get", "room12", "lamp_hours").stdout == "lamp_hours: 2345\n"
    done = building.run("status", "--csv")
    rows = {row["id"]: row for row in csv.DictReader(done.stdout.splitlines())}
    assert list(rows) == ROOMS
    source = building.simulators["room12"].state()["source"]
    assert list(rows["room12"].values()) == ["room12", "Room12", "West", "1609wx", "ON", source, "2345", ""]
    assert (rows["room02"]["name"], rows["room03"]["name"]) == ("'" + NAMES["room02"], NAMES["room03"])
    assert [room for room in ROOMS if rows[room]["problem"]] == DEAD
    assert (rows["room13"]["power"], rows["room07"]["hours"]) == ("", "")
    assert (done.returncode, done.stderr) == (1, "dell2mqtt: 2 of 20 have a problem: room07, room13\n")

    done = building.run("status", "live", "--json")
    assert (done.returncode, [row["id"] for row in json.loads(done.stdout)]) == (0, LIVE)
    assert json.loads(done.stdout)[1]["name"] == NAMES["room02"]
    assert building.run("status", "room01").stdout.split()[:8] == list(rows["room01"])


def test_one_picture_is_copied_to_all_and_nothing_else_is(building):
    for change in ("contrast 33", "brightness 66", "source DVI-D", "v_keystone 5", "projector_mode Front ceiling"):
        building.simulators["room01"].tell(f"set {change}")
    others = [room for room in LIVE if room != "room01"]
    before = [building.real(key, others) for key in ("source", "v_keystone", "projector_mode")]
    picture = building.run("get", "room01", "--json", "--section", "picture")
    assert json.loads(picture.stdout)["contrast"] == 33
    done = building.run("set", "rooms", "--file", "-", input=picture.stdout)
    assert [room for room, outcome in sorted(outcomes(done).items()) if outcome != "ok"] == DEAD, done.stdout
    assert (building.real("contrast"), building.real("brightness")) == ({33}, {66})
    assert [building.real(key, others) for key in ("source", "v_keystone", "projector_mode")] == before


def test_get_gives_what_the_state_has_and_nothing_of_a_dead_room(building):
    whole = json.loads(building.run("get", "room11", "--json").stdout)
    eventually(lambda: json.loads(building.watcher.last["dell2mqtt/room11/state"]), whole)
    done = building.run("get", "room13", "power")
    assert (done.returncode, done.stdout) == (1, "")
    assert done.stderr.startswith("dell2mqtt: room13: offline: ")


@pytest.mark.parametrize(
    ("line", "input", "cause"),
    [
        ("set Room1 power=OFF", "", 'there is no display or group "Room1"; the nearest is "room01"'),
        ("set rooms power=OFF brigtness=5", "", 'rooms has no setting "brigtness"; did you mean "brightness"?'),
        ("set rooms power=OFF lamp_hours=0", "", "lamp_hours can only be read"),
        ("set room01 room02 power=OFF", "", "Only one display or group may come first"),
        ("get room01 colour", "", '"dell2mqtt models 1609wx" lists its settings'),
        ("set power=OFF", "", "name a display or a group first"),
        ("set rooms", "", "say what to set"),
        ("set rooms power=OFF --timeout soon", "", "--timeout takes a time"),
        ("set rooms --file -", "", "the standard input is empty"),
        ("set rooms --file -", "power: OFF", "must hold one JSON object"),
        ("set rooms --file -", '{"power": null}', "none of the file's values is known"),
        ("set rooms --file -", '{"lamp_hours": 1}', "nothing that can be set"),
        ("get rooms", "", "rooms is a group"),
        ("get room01 menu", "", "menu is a button"),
        ("get room01 --section pictures", "", "--section takes everyday, picture,"),
    ],
)
def test_a_slip_names_its_cause_and_sends_nothing(whole_building, line, input, cause):
    sent = []
    whole_building.watcher.on_message = lambda topic, _: topic.endswith("/set") and sent.append(topic)
    done = whole_building.run(*line.split(), input=input)
    assert (done.returncode, done.stdout) == (2, "")
    assert cause in done.stderr
    whole_building.run("set", "room07", "power=OFF")
    eventually(lambda: sent, ["dell2mqtt/room07/set"])


@contextlib.contextmanager
def demo(folder, access="allow_anonymous true", **login):
    """Four models in one group. It gives a function that runs a command on their broker."""
    with contextlib.closing(mosquitto(folder, access)) as broker:
        server = ["--server", f"127.0.0.1:{broker.port}"]

        def run(*words):
            return subprocess.run([PROGRAM, *words, *server], env=login, cwd=folder, capture_output=True, text=True)

        with contextlib.closing(Service([PROGRAM, "demo", *server, "--web-port", "0"], folder / "demo.log")):
            eventually(lambda: run("status").returncode, 0)
            yield run


def test_a_member_that_lacks_the_setting_is_named_and_not_waited_for(tmp_path):
    with demo(tmp_path) as run:
        done = run("set", "demo_all", "h_keystone=1", "--json")
        results = json.loads(done.stdout)
        assert results.pop("demo_cinema") == {"status": "ok", "data": {"h_keystone": 1}, "display": "demo_cinema"}
        assert (done.returncode, list(results.values())) == (0, 3 * [{"status": "skipped"}])
        assert outcomes(run("set", "demo_all", "scene=Film")) == {
            "demo_cinema": "ok",
            "demo_desk": 'failed: scene takes One window, Side by side, not "Film"',
            **dict.fromkeys(["demo_classroom", "demo_meeting_room"], "skipped: it has none of these settings"),
        }
        assert run("get", "demo_cinema", "scene").stdout == "scene: Film\n"


def test_commands_that_run_at_once_each_get_their_own_result(building):
    lines = [building.line("set", room, f"contrast={number}") for number, room in enumerate(LIVE)]
    running = [subprocess.Popen(line, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True) for line in lines]
    assert [each.communicate()[0] for each in running] == [f"{room}: ok\n" for room in LIVE]
    assert [building.simulators[room].state()["contrast"] for room in LIVE] == list(range(len(LIVE)))


def test_a_button_box_gets_plain_values_and_true_statuses(building):
    values = "/api/displays/room01/values"
    assert building.ask(f"PUT {values}/brightness", "12") == (200, '{"status":"ok","data":{"brightness":12}}')
    assert building.ask(f"POST {values}/brightness", "up 3\n")[0] == 200
    assert building.ask(f"GET {values}/brightness", "99") == (200, "15")
    assert building.ask(f"GET {values}/scene") == (200, "None")
    assert building.ask(f"POST {values}/scene", "talk")[0] == 200
    assert building.ask(f"GET {values}/scene") == (200, "Talk")
    assert building.ask("GET /api/displays/room07/values/availability") == (200, "offline")

    building.simulators["room01"].tell("fault refuse=contrast")
    for route, body, status, code in [
        (f"POST {values}/contrast", "77", 502, "refused"),
        (f"POST {values}/brightness", "140", 400, "invalid_value"),
        (f"POST {values}/menu", "", 400, "invalid_value"),
        (f"POST {values}/brigtness", "1", 404, "unknown_setting"),
        (f"POST {values}/", '{"power": "OFF"}', 404, "unknown_setting"),
        (f"GET {values}/menu", None, 400, "invalid_value"),
        ("GET /api/displays/room07/values/power", None, 503, "offline"),
        ("PUT /api/displays/room07/values/power", "OFF", 503, "offline"),
        ("PUT /api/groups/rooms/values/brigtness", "1", 404, "unknown_setting"),
        ("PUT /api/groups/room01/values/power", "OFF", 404, "not_found"),
        ("GET /api/groups/rooms/values/power", None, 405, "wrong_method"),
        ("POST /api/displays/room07/set", '{"power": "OFF"}', 200, "offline"),
    ]:
        found, text = building.ask(route, body)
        assert (found, json.loads(text)["code"]) == (status, code), route
    building.simulators["room01"].tell("fault none")

    assert building.ask("POST /api/groups/live/values/brightness", "8")[0] == 200
    status, text = building.ask("POST /api/groups/rooms/values/brightness", "9")
    assert (status, [room for room, result in json.loads(text).items() if result["status"] != "ok"]) == (503, DEAD[:1])
    assert building.real("brightness", LIVE[:9]) == {9}


def test_the_token_may_only_read_states_and_send_what_is_not_guarded(building):
    for route in ("GET /api/displays", "GET /api/displays/room01", "GET /api/displays/room01/backup", "GET /metrics"):
        assert [building.ask(route, secret=secret)[0] for secret in (TOKEN, PASSWORD, "")] == [200, 200, 401], route
    assert "port" not in json.loads(building.ask("GET /api/displays/room01")[1])
    assert building.ask("PUT /api/displays/room01/values/brightness", "5")[0] == 200
    for route, body in [
        *((f"GET /api/{path}", None) for path in ("configuration", "configuration.yaml", "log", "ports", "tickets")),
        *((f"GET /api/displays/room01/{path}", None) for path in ("frames", "verify", "report")),
        ("POST /api/probe", "{}"),
        ("POST /api/displays/room01/verify", "{}"),
        ("POST /api/configuration/token", None),
        ("PUT /api/configuration/password", '{"password": "12345678"}'),
        ("POST /api/displays/room01/values/factory_reset", "PRESS"),
        ("POST /api/displays/room01/values/raw", "00"),
        ("POST /api/groups/live/values/scene", "Wipe"),
        ("POST /api/displays/room01/set", '{"brightness": 6, "factory_reset": true}'),
        ("POST /api/set", '{"displays": ["room01"], "scene": {"scene": "wipe"}}'),
    ]:
        assert building.ask(route, body)[0] == 403, route
    assert building.ask("POST /api/session", json.dumps({"password": TOKEN}))[0] == 401
    assert building.real("brightness", ["room01"]) == {5}
    shown = [building.ask(f"GET /api/{path}", secret=PASSWORD)[1] for path in ("configuration", "configuration.yaml")]
    assert TOKEN not in "".join([*shown, building.run("check").stdout, building.bridges["east"].output()])
    assert building.ask("POST /api/configuration/token", secret=PASSWORD)[0] == 409


def samples(building, bridge):
    lines = building.ask("GET /metrics", bridge=bridge)[1].splitlines()
    return dict(line.removeprefix("dell2mqtt_").rsplit(" ", 1) for line in lines if not line.startswith("#"))


def test_promtool_accepts_the_metrics_and_an_unknown_value_is_left_out(building):
    for bridge in building.bridges:
        text = building.ask("GET /metrics", bridge=bridge)[1]
        subprocess.run(["promtool", "check", "metrics"], input=text, text=True, check=True)
    found = samples(building, "east")
    assert [found[f'display_up{{display="{room}"}}'] for room in ("room01", "room07")] == ["1", "0"]
    assert (found["broker_connected"], found['display_power_on{display="room01"}']) == ("1", "1")
    hours = building.simulators["room01"].state()["lamp_hours"]
    assert found['display_usage_seconds_total{display="room01",setting="lamp_hours"}'] == str(hours * 3600)
    assert not [name for name in found if "room07" in name and ("power" in name or "usage" in name)]

    building.run("set", "room01", "brightness=21")
    building.run("set", "room01", "brightness=200")
    after = samples(building, "east")
    counters = ("commands_total", "failed_commands_total", "command_duration_seconds_count")
    names = [f'display_{counter}{{display="room01"}}' for counter in counters]
    names.append('display_command_duration_seconds_bucket{display="room01",le="120"}')
    assert [int(after[name]) - int(found[name]) for name in names] == [2, 1, 1, 1]


def test_promtool_accepts_the_rules_and_they_fire_as_they_should():
    subprocess.run(["promtool", "check", "rules", RULES], check=True)
    subprocess.run(["promtool", "test", "rules", ROOT / "tests/acceptance/alerts_test.yaml"], check=True)


def test_an_alert_and_a_worn_lamp_and_the_dead_rooms_fire_in_prometheus(building, prometheus):
    def firing():
        with urllib.request.urlopen(f"{prometheus}/api/v1/alerts") as answer:
            alerts = [each["labels"] for each in json.load(answer)["data"]["alerts"] if each["state"] == "firing"]
        return {(labels["alertname"], labels.get("display")) for labels in alerts}

    building.simulators["room12"].tell("set lamp_hours 2345")
    building.simulators["room14"].tell("set temperature_alert ON")
    wanted = {*(("DisplayDown", room) for room in DEAD), ("LampWorn", "room12"), ("DisplayAlert", "room14")}
    eventually(firing, wanted, patience=180)
    done = building.run("status", "room14", "--json")
    assert (done.returncode, json.loads(done.stdout)[0]["problem"]) == (1, "Temperature alert")


def test_a_silent_member_and_a_dead_bridge_fail_whatever_is_retained(building):
    west, west_rooms = building.bridges["west"].process, ROOMS[10:]
    assert building.run("set", "live", "power=OFF").returncode == 0
    building.simulators["room11"].tell("fault endless_warm_up")
    done = building.run("set", "room11", "power=ON", "--timeout", "1")
    assert (done.returncode, done.stdout) == (
        1,
        "room11: failed: no result came within 1 s; the command may still run\n",
    )

    waiting = subprocess.Popen(building.line("set", "room11", "brightness=3"), stdout=subprocess.PIPE, text=True)
    eventually(lambda: '"brightness":"3"' in building.watcher.last["dell2mqtt/room11/set"])
    west.send_signal(signal.SIGSTOP)
    rows = json.loads(building.run("status", "west", "--json").stdout)
    assert {(row["power"], row["problem"]) for row in rows} == {(None, 'its bridge "west" doesn\'t answer')}
    west.kill()
    assert waiting.communicate()[0].startswith("room11: failed: its bridge or the broker went away before a result")

    assert building.watcher.last["dell2mqtt/room12/availability"] == "online"
    done = building.run("set", "rooms", "power=OFF")
    assert {outcomes(done)[room] for room in west_rooms} == {"failed: " + absent("west")}
    assert (done.returncode, outcomes(done)["room01"]) == (1, "ok")
    assert building.run("get", "room12").stderr == f"dell2mqtt: room12: {absent('west')}\n"
    assert building.run("forget", "room12").returncode == 0
    assert "room12" not in building.run("status").stdout


def test_a_bridge_that_is_starting_is_waited_for_and_an_id_on_two_bridges_fails(tmp_path):
    with contextlib.ExitStack() as stack:

        def own(part):
            return stack.enter_context(contextlib.closing(part))

        broker = own(mosquitto(tmp_path, "allow_anonymous true\nlog_type subscribe"))
        monitor, watcher = own(Simulator("p4317q")), own(Watcher(broker.port))
        server = ["--server", f"127.0.0.1:{broker.port}"]

        def start(name, port):
            line = [PROGRAM, "run", "--port", port, "--model", "p4317q", "--id", "desk", *server]
            bridge = own(Service(line, tmp_path / f"{name}.log", env={"DELL2MQTT_BRIDGE_ID": name}))
            eventually(lambda: watcher.last[f"dell2mqtt/bridge/{name}/availability"], "online")
            return bridge

        def begin(*words):
            return subprocess.Popen([PROGRAM, *words, *server], cwd=tmp_path, stdout=subprocess.PIPE, text=True)

        start("first", monitor.port).stop()
        eventually(lambda: watcher.last["dell2mqtt/bridge/first/availability"], "offline")
        subscriptions = broker.output().count("bridge/first/availability")
        command = begin("set", "desk", "brightness=4")
        eventually(lambda: broker.output().count("bridge/first/availability") > subscriptions)
        # So that even a slow start falls within the command's wait.
        command.send_signal(signal.SIGSTOP)
        start("first", monitor.port)
        command.send_signal(signal.SIGCONT)
        assert (command.communicate()[0], monitor.state()["brightness"]) == ("desk: ok\n", 4)

        start("second", own(Simulator("p4317q")).port)
        for command in (begin("set", "desk", "brightness=5"), begin("status")):
            assert 'the bridges "first" and "second" both have a display with this id' in command.communicate()[0]
            assert command.returncode == 1


def test_with_no_bridge_on_the_broker_all_fail(whole_building, tmp_path):
    with contextlib.closing(mosquitto(tmp_path)) as empty:
        server = ["--server", f"127.0.0.1:{empty.port}"]
        for words in (["status"], ["get", "room01"], ["set", "rooms", "power=OFF"]):
            done = subprocess.run([PROGRAM, *words, *server], capture_output=True, text=True, cwd=tmp_path)
            assert (done.returncode, done.stderr.split(" on ")[0]) == (1, "dell2mqtt: no bridge is running")
        done = whole_building.run("set", "rooms", "power=OFF", *server)
    assert (done.returncode, outcomes(done)) == (
        1,
        dict.fromkeys(ROOMS[:10], "failed: " + absent("east")),
    )


@pytest.mark.parametrize("may_command", [True, False])
def test_a_login_that_may_not_ask_goes_by_what_is_retained(tmp_path, may_command):
    subprocess.run(["mosquitto_passwd", "-c", "-b", tmp_path / "users", "panel", "secret"], check=True)
    rights = "topic read dell2mqtt/#\n" + ("topic write dell2mqtt/+/set\n" if may_command else "")
    (tmp_path / "acl").write_text(f"topic readwrite #\nuser panel\n{rights}")
    access = f"allow_anonymous true\npassword_file {tmp_path}/users\nacl_file {tmp_path}/acl"
    with demo(tmp_path, access, DELL2MQTT_MQTT_USERNAME="panel", DELL2MQTT_MQTT_PASSWORD="secret") as run:
        done = run("get", "demo_cinema", "status")
        assert (done.stdout, "may not ask" in done.stderr) == ("status: on\n", True)
        refused = "failed: the broker doesn't let this login publish on dell2mqtt/demo_cinema/set"
        assert outcomes(run("set", "demo_cinema", "volume=1")) == {"demo_cinema": "ok" if may_command else refused}
