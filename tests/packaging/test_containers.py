"""The compose file and the add-on, as far as they go without a Docker engine. tests/machine has one."""

import http.client
import http.server
import json
import os
import pwd
import re
import shutil
import signal
import subprocess
import tempfile
import threading
import urllib.request
from pathlib import Path

import pytest
import yaml

from parts import PROGRAM, ROOT, Service, Simulator, Watcher, eventually, every_key, free_port, mosquitto

PASSWORD = "pä$$ \"w#r'd\\ \U0001f511"


@pytest.fixture
def broker(own, tmp_path):
    """The compose file's Mosquitto, held to loopback."""
    port = free_port()
    with tempfile.TemporaryDirectory() as scratch:
        os.chmod(scratch, 0o755)
        (Path(scratch) / "data").mkdir()
        env = {"MQTT_USERNAME": "user", "MQTT_PASSWORD": PASSWORD, "PATH": os.environ["PATH"] + ":/usr/sbin"}
        env |= {"MOSQUITTO_LISTENER": f"{port} 127.0.0.1", "MOSQUITTO_DATA": f"{scratch}/data", "TMPDIR": scratch}
        broker = own(Service([ROOT / "packaging/docker/start-mosquitto"], tmp_path / "broker.log", port, env))
        broker.scratch = Path(scratch)
        yield broker


def test_the_compose_file_is_valid_and_wants_a_password(tmp_path):
    (tmp_path / "env").touch()
    compose = [
        shutil.which("docker-compose", path="/usr/bin"),
        "--env-file",
        tmp_path / "env",
        "--profile",
        "demo",
        "config",
    ]
    assert subprocess.run(compose, cwd=ROOT, env={**os.environ, "MQTT_PASSWORD": "x"}).returncode == 0
    assert "MQTT_PASSWORD" in subprocess.run(compose, cwd=ROOT, capture_output=True, text=True).stderr


def test_the_compose_files_broker_wants_its_password(broker, own):
    stranger = subprocess.run(["mosquitto_pub", "-h", "127.0.0.1", "-p", str(broker.port), "-t", "a", "-n"])
    assert stranger.returncode == 5
    own(Watcher(broker.port, login=("user", PASSWORD)))
    (passwords,) = broker.scratch.glob("*/passwords")
    assert passwords.stat().st_gid == pwd.getpwuid(passwords.stat().st_uid).pw_gid


@pytest.fixture
def addon(tmp_path, deb):
    subprocess.run([ROOT / "scripts/addon", tmp_path, "bookworm", deb], check=True)
    return tmp_path / "dell2mqtt"


def test_the_addon_folder_has_one_manifest_and_the_package_for_its_image(addon):
    assert list(addon.rglob("config.*ml")) == [addon / "config.yaml"]
    version = subprocess.check_output([PROGRAM, "--version"], text=True).split()[1]
    assert f'version: "{version}"' in (addon / "config.yaml").read_text()
    assert len(list(addon.glob(f"dell2mqtt_{version}_*.deb"))) == 1
    assert (addon / "Dockerfile").read_text().startswith("FROM debian:bookworm-slim\n")


def paths(tree, inside=lambda entry: entry, above=""):
    """Each key, as in "mqtt.server"."""
    tree = tree[0] if tree and isinstance(tree, list) else tree
    entries = tree.items() if isinstance(tree, dict) else []
    return {
        path: found
        for key, entry in entries
        for path, found in ({above + key: entry} | paths(inside(entry), inside, f"{above}{key}.")).items()
    }


def test_each_key_of_the_configuration_is_an_option_with_a_label_and_a_description(addon):
    options = paths(yaml.safe_load((addon / "config.yaml").read_text())["schema"])
    translations = yaml.safe_load((addon / "translations/en.yaml").read_text())["configuration"]
    labels = paths(translations, lambda entry: entry.get("fields"))
    assert labels.keys() == options.keys()
    assert all(label["name"] and label["description"] for label in labels.values())

    example = yaml.safe_load(every_key(ROOT))
    keys = paths(example | {"displays": example["displays"]["cinema"]})
    assert keys.keys() - options.keys() == {
        *("displays.poll", "displays.poll.fast", "displays.poll.slow"),  # As poll_fast and poll_slow.
        *("web.listen", "web.password", "web.password_file", "web.trusted_proxy"),  # Ingress decides these.
        *("web.password_hash", "web.edit"),  # The console always edits, and has no password.
        *("web.token", "web.token_file", "web.token_hash"),  # Nothing but Home Assistant can reach it.
        *("web.frame_ancestors", "displays.encryption_key_file"),  # It is in the sidebar, and the key is an option.
        *("mqtt.password_file", "models_dir", "state_dir"),  # The password is an option, and the folders are fixed.
    }


class Supervisor(http.server.HTTPServer):
    """Stands in for Home Assistant's. It has no broker until it is given one."""

    service = None

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            allowed = self.path == "/services/mqtt" and self.headers["Authorization"] == "Bearer token"
            service = allowed and self.server.service
            self.send_response(200 if service else 400)
            self.end_headers()
            failure = {"result": "error", "message": "Service not enabled"}
            self.wfile.write(json.dumps({"result": "ok", "data": service} if service else failure).encode())

    def __init__(self):
        super().__init__(("127.0.0.1", 0), self.Handler)
        threading.Thread(target=self.serve_forever).start()

    def close(self):
        self.shutdown()
        self.server_close()


@pytest.fixture
def supervisor(own):
    return own(Supervisor())


@pytest.fixture
def web_port():
    return free_port()


@pytest.fixture
def start(addon, supervisor, own, tmp_path, web_port):
    def start(variables=(), **options):
        (tmp_path / "options.json").write_text(json.dumps({"mqtt": {}, **options}))
        env = {"SUPERVISOR_URL": f"http://127.0.0.1:{supervisor.server_port}", "SUPERVISOR_TOKEN": "token"}
        env |= {"OPTIONS_FILE": str(tmp_path / "options.json"), "TMPDIR": str(tmp_path)}
        env |= {"SSL_FOLDER": str(tmp_path / "ssl"), "CONFIG_FOLDER": str(tmp_path / "config")}
        env |= {"PATH": f"{PROGRAM.parent}:{os.environ['PATH']}"}
        env |= {"DELL2MQTT_WEB_LISTEN": f"127.0.0.1:{web_port}", **dict(variables)}
        return own(Service(["bash", addon / "start"], tmp_path / "addon.log", env=env))

    return start


def test_the_addon_waits_for_the_supervisors_broker(start, supervisor, broker, own):
    watcher = own(Watcher(broker.port, login=("user", PASSWORD)))
    display = {"id": "hall", "model": "p5524q", "port": own(Simulator("p5524q")).port, "poll_fast": 0.5}
    display |= {"serial_number": "SIMULATED0001", "silent_standby": True, "gap": 0.01}
    display |= {"hidden_sources": "VGA, HDMI 4", "scenes": "Old: aspect_ratio=4:3, brightness = 5; Work: source=Desk;"}
    addon = start(displays=[{**display, "sources": "HDMI 1 = Laptop, DP=Desk", "groups": "all, upstairs"}])
    eventually(lambda: "offers no broker yet" in addon.output())
    login = {"username": "user", "password": PASSWORD}
    supervisor.service = {"host": "127.0.0.1", "port": str(broker.port), "ssl": False, **login}
    eventually(lambda: watcher.last["dell2mqtt/hall/source"], "Laptop")
    watcher.client.publish("dell2mqtt/upstairs/source/set", "Desk")
    eventually(lambda: watcher.last["dell2mqtt/hall/source"], "Desk")
    watcher.client.publish("dell2mqtt/hall/scene/set", "old")
    eventually(lambda: watcher.last["dell2mqtt/hall/scene"], "Old")
    assert addon.stop() == 0
    assert "w#r" not in addon.output()


def test_the_addon_follows_a_broker_that_is_installed_anew(start, supervisor, broker, own):
    watcher = own(Watcher(broker.port, login=("user", PASSWORD)))
    supervisor.service = {"host": "127.0.0.1", "port": broker.port, "ssl": False, "username": "user", "password": "old"}
    addon = start(displays=[{"id": "hall", "model": "p5524q", "port": own(Simulator("p5524q")).port}])
    eventually(lambda: "wrong user name or password" in addon.output())
    supervisor.service |= {"password": PASSWORD}
    eventually(lambda: watcher.last["dell2mqtt/hall/availability"], "online")


def test_the_addon_takes_a_broker_of_the_users_own(start, broker, own):
    watcher = own(Watcher(broker.port, login=("user", PASSWORD)))
    mqtt = {"server": f"127.0.0.1:{broker.port}", "username": "user", "password": PASSWORD}
    start(mqtt=mqtt, displays=[{"id": "hall", "model": "p5524q", "port": own(Simulator("p5524q")).port}])
    eventually(lambda: watcher.last["dell2mqtt/hall/availability"], "online")


def test_the_addons_page_opens_with_no_broker_and_what_it_saves_gives_way_to_the_options(
    start, supervisor, broker, own, web_port, tmp_path
):
    def ask(method, path, body=None):
        connection = http.client.HTTPConnection("127.0.0.1", web_port)
        connection.request(method, "/api/" + path, body and json.dumps(body))
        return json.load(connection.getresponse())

    ingress = {"DELL2MQTT_WEB_TRUSTED_PROXY": "127.0.0.1"}
    addon = start(ingress, displays=[])
    eventually(lambda: "the console is on" in addon.output())
    assert ask("GET", "changes")["bridge"]["broker"] == {
        "server": "",
        "connected": False,
        "reason": "no broker is set up yet",
        "warning": "",
    }
    port = own(Simulator("p5524q", "--tcp", "0")).port
    assert ask("PUT", "configuration/displays/hall", {"model": "p5524q", "port": port, "name": "A"})["status"] == "ok"
    assert ask("PUT", "configuration/password", {"password": "long enough"})["code"] == "locked"

    watcher = own(Watcher(broker.port, login=("user", PASSWORD)))
    supervisor.service = {"host": "127.0.0.1", "port": broker.port, "username": "user", "password": PASSWORD}
    eventually(lambda: watcher.last["dell2mqtt/hall/availability"], "online")
    assert ask("GET", "configuration")["keys"]["mqtt.server"]["source"] == "supervisor"
    other = own(mosquitto(tmp_path))
    assert ask("PUT", "configuration/mqtt", {"server": f"127.0.0.1:{other.port}"})["status"] == "ok"
    eventually(lambda: "New client" in other.output())
    assert "u'user'" not in other.output()
    assert addon.stop() == 0

    addon = start(ingress, displays=[{"id": "hall", "model": "p5524q", "port": port, "name": "B"}])
    eventually(lambda: addon.output().count("the console is on"), 2)
    name = ask("GET", "configuration")["displays"]["hall"]["keys"]["name"]
    assert name == {"value": "B", "source": "addon", "locked": True}


def test_the_addon_stops_cleanly_while_it_waits_for_a_broker(start):
    addon = start(displays=[])
    eventually(lambda: "the console is on" in addon.output())
    assert addon.stop() == 0


def test_the_addon_takes_a_private_ca_the_users_models_and_the_rarer_options(start, own, tmp_path):
    (ssl := tmp_path / "ssl").mkdir()
    request = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=localhost -keyout key.pem -out ca.pem"
    subprocess.run(request.split(), cwd=ssl, check=True)
    tls = free_port()
    listener = f"listener {tls} 127.0.0.1\ncertfile {ssl}/ca.pem\nkeyfile {ssl}/key.pem"
    broker = own(mosquitto(tmp_path, f"allow_anonymous true\n{listener}"))
    watcher = own(Watcher(broker.port))
    (models := tmp_path / "config/models").mkdir(parents=True)
    (models / "mine.yaml").write_text("name: Mine\nextends: p5524q\n")

    start(
        mqtt={"server": f"mqtts://localhost:{tls}", "ca_file": "ca.pem", "client_id": "dictated", "heartbeat": False},
        homeassistant={"discovery_prefix": "ha", "status_topic": ""},
        web={"url": "http://home.local:8123/console"},
        displays=[{"id": "hall", "model": "mine", "port": own(Simulator("p5524q")).port}],
    )
    device = json.loads(eventually(lambda: watcher.last["ha/device/dell2mqtt_hall/config"]))["device"]
    assert (device["model"], device["configuration_url"]) == ("Mine", "http://home.local:8123/console/#/displays/hall")
    assert " as dictated " in broker.output()


def as_stored(schema, given):
    """What the Supervisor makes of options, for the types that the manifest has."""
    if isinstance(schema, dict):
        assert all(key in given or str(kind).endswith("?") for key, kind in schema.items())
        return {key: as_stored(schema[key], value) for key, value in given.items()}
    if isinstance(schema, list):
        return [as_stored(schema[0], item) for item in given]
    kind, _, rule = schema.removesuffix("?").removesuffix(")").partition("(")
    accepts = {
        "match": lambda: re.match(rule, str(given)),
        "list": lambda: str(given) in rule.split("|"),
        "password": lambda: isinstance(given, str),
    }
    assert accepts[kind]()
    return str(given)


def test_the_options_take_numbers_as_text_and_a_switch_that_isnt_set_leaves_the_console_its_say(
    start, addon, own, tmp_path, web_port
):
    manifest = yaml.safe_load((addon / "config.yaml").read_text())
    assert "addon_config" in manifest["map"]
    assert not {"bool?", "str", "str?"} & {kind for kind in paths(manifest["schema"]).values() if isinstance(kind, str)}
    broker = own(mosquitto(tmp_path))
    watcher = own(Watcher(broker.port))
    (tmp_path / "saved.json").write_text('{"version": 1, "mqtt": {"verify": false}}')
    display = {"id": 101, "model": 4220, "port": own(Simulator("4220")).port, "name": 101, "silent_standby": True}
    # As an earlier release has stored a switch.
    given = {"displays": [display], "mqtt": {"server": f"127.0.0.1:{broker.port}", "heartbeat": False}}
    options = as_stored(manifest["schema"], manifest["options"] | given)
    start({"HOSTNAME": "1a2b3c4d-dell2mqtt", "DELL2MQTT_WEB_TRUSTED_PROXY": "127.0.0.1"}, **options)

    device = json.loads(eventually(lambda: watcher.last["homeassistant/device/dell2mqtt_101/config"]))["device"]
    assert (device["name"], device["model"]) == ("101", "4220")
    assert device["configuration_url"] == "homeassistant://app/1a2b3c4d_dell2mqtt/displays/101"
    keys = json.load(urllib.request.urlopen(f"http://127.0.0.1:{web_port}/api/configuration"))["keys"]
    switches = [keys[key] for key in ("mqtt.heartbeat", "mqtt.verify", "homeassistant.enabled")]
    assert [(key["value"], key["source"]) for key in switches] == [
        (False, "addon"),
        (False, "saved"),
        (True, "default"),
    ]


def test_the_watchdogs_address_answers_without_a_broker_and_not_while_the_bridge_hangs(start, addon, web_port):
    manifest = yaml.safe_load((addon / "config.yaml").read_text())
    url = manifest["watchdog"].replace("[HOST]:[PORT:8099]", f"127.0.0.1:{web_port}")
    service = start({"DELL2MQTT_WEB_TRUSTED_PROXY": "127.0.0.1"}, displays=[])
    eventually(lambda: "the console is on" in service.output())
    assert urllib.request.urlopen(url).status == 200
    service.process.send_signal(signal.SIGSTOP)
    with pytest.raises(TimeoutError):
        urllib.request.urlopen(url, timeout=1)


def test_the_addon_takes_an_esphome_port_and_its_key(start, web_port):
    key = "A" * 43 + "="
    display = {"id": "a", "model": "p4317q", "port": f"esphome://127.0.0.1:{free_port()}", "encryption_key": key}
    service = start({"DELL2MQTT_WEB_TRUSTED_PROXY": "127.0.0.1"}, displays=[display])
    eventually(lambda: f"a: offline on {display['port']}: can't connect" in service.output())
    keys = json.load(urllib.request.urlopen(f"http://127.0.0.1:{web_port}/api/configuration"))["displays"]["a"]["keys"]
    assert keys["encryption_key"] == {"value": "********", "source": "addon", "locked": True}


def test_the_addon_says_what_is_wrong_with_its_options(start):
    addon = start(displays=[{"id": "a"}, {"id": "a"}], mqtt={"server": f"127.0.0.1:{free_port()}"})
    assert addon.process.wait(30) == 2
    assert "one id" in addon.output()
    addon = start(displays=[{"id": "a", "model": "p4317q", "port": "esphome://127.0.0.1", "encryption_key": "short"}])
    assert addon.process.wait(30) == 2
    assert "the add-on's option displays.a.encryption_key: an encryption key has 44" in addon.output()


def test_the_addon_with_no_display_has_its_console_for_ingress_alone(start, addon, web_port, tmp_path):
    service = start(displays=[], mqtt={"server": f"127.0.0.1:{free_port()}"})
    eventually(lambda: "the console is on" in service.output())
    (file,) = tmp_path.glob("tmp*.json")
    assert json.loads(file.read_text())["web"] == {
        "listen": "0.0.0.0:8099",
        "trusted_proxy": "172.30.32.2",
        "edit": True,
    }
    assert "ingress: true\ningress_port: 8099\n" in (addon / "config.yaml").read_text()
    connection = http.client.HTTPConnection("127.0.0.1", web_port)
    connection.request("GET", "/")
    assert connection.getresponse().status == 403
