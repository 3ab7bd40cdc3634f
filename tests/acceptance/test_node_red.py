import json
import os
import subprocess
import urllib.request

import pytest
import yaml
from home import Site

from browser import Browser
from parts import ROOT, Service, eventually, free_port


@pytest.fixture
def demo(tmp_path):
    with Site(tmp_path, {"demo_cinema": {"model": "7700fullhd"}}, "demo") as site:
        yield site


def start_node_red(site, env=None):
    port = free_port()
    settings = {"uiHost": "127.0.0.1", "uiPort": port, "flowFile": "flows.json", "telemetry": {"enabled": False}}
    (site.folder / "settings.js").write_text("module.exports = " + json.dumps(settings))
    command = [os.environ["NODE_RED"], "-u", site.folder]
    site.node_red = site.own(Service(command, site.folder / "node-red.log", port, env))
    expect_line(site, "Started flows")


def deploy(site, broker_port, env=None):
    """Imports the flow in the editor as it is shipped, but for the broker's port."""
    start_node_red(site, env)
    flow = json.loads((ROOT / "node-red/flow.json").read_text())
    next(node for node in flow if node["type"] == "mqtt-broker")["port"] = broker_port
    browser = site.own(Browser(site.folder))
    browser.open(f"http://127.0.0.1:{site.node_red.port}/")
    eventually(lambda: browser.run("Boolean(window.RED?.workspaces?.active())"))
    browser.run(f"RED.view.importNodes({json.dumps(flow)}), RED.actions.invoke('core:deploy-flows'), true")


def expect_line(site, text, times=1):
    eventually(lambda: site.node_red.output().count(text) >= times)


def click(site):
    urllib.request.urlopen(f"http://127.0.0.1:{site.node_red.port}/inject/dell-film-night", b"", timeout=30).close()


def test_the_flow_sends_a_scene_handles_its_result_and_follows_availability(demo):
    demo.start()
    deploy(demo, demo.broker.port)
    projector = demo.simulators["demo_cinema"]
    expect_line(demo, "The display is online")
    assert ", u'" not in demo.broker.output(), "with no variables, it gives no login"
    projector.tell("set status standby")
    click(demo)
    expect_line(demo, "Done: power ON, source HDMI-A, video_mode Movie, brightness 60")
    assert projector.state().items() >= {"status": "on", "source": "HDMI-A", "video_mode": "Movie"}.items()

    projector.tell("fault refuse=brightness")
    click(demo)
    expect_line(demo, "Failed (refused): the display refused brightness")

    before = demo.node_red.output().count("The display is offline")
    demo.bridge.close()
    expect_line(demo, "The display is offline", before + 1)
    click(demo)
    expect_line(demo, "Not sent")
    assert "[error]" not in demo.node_red.output()


def test_the_flow_keeps_no_scene_for_later_while_the_broker_is_away(demo):
    demo.start()
    deploy(demo, demo.broker.port)
    expect_line(demo, "The display is online")
    senders = [node for node in json.loads((ROOT / "node-red/flow.json").read_text()) if node["type"] == "mqtt out"]
    assert {node["qos"] for node in senders} == {"0"}, "at QoS 1, Node-RED sends it again after an outage"
    before = demo.node_red.output().count("The display is offline")
    demo.broker.close()
    expect_line(demo, "The display is offline", before + 1)
    click(demo)
    expect_line(demo, "Not sent")
    demo.broker.start()
    expect_line(demo, "The display is online", 2)


def test_the_flow_logs_in_with_the_compose_files_variables(demo):
    env = {"MQTT_HOST": "127.0.0.2", "MQTT_USERNAME": "user", "MQTT_PASSWORD": "choose $one"}
    compose = yaml.safe_load((ROOT / "docker-compose.yml").read_text())
    assert compose["services"]["node-red"]["environment"].keys() == env.keys()
    passwords, port = demo.folder / "passwords", free_port()
    subprocess.run(["mosquitto_passwd", "-c", "-b", passwords, env["MQTT_USERNAME"], env["MQTT_PASSWORD"]], check=True)
    demo.start(f"listener {port} 127.0.0.2\npassword_file {passwords}")
    deploy(demo, port, env)
    expect_line(demo, "The display is online")
    assert "u'user'" in demo.broker.output()


def test_a_flow_that_sends_each_value_back_dies_out_at_the_last_choice(tmp_path):
    """What a dashboard switch does by default: it passes its input on."""
    with Site(tmp_path, {"desk": {"model": "p4317q"}}, "desk") as site:
        site.start()
        topic, node = "dell2mqtt/desk/power_led", {"z": "tab", "broker": "broker"}
        flow = [
            {"id": "tab", "type": "tab"},
            {"id": "broker", "type": "mqtt-broker", "broker": "127.0.0.1", "port": site.broker.port},
            {**node, "id": "in", "type": "mqtt in", "topic": topic, "datatype": "utf8", "wires": [["out"]]},
            {**node, "id": "out", "type": "mqtt out", "topic": f"{topic}/set", "retain": "false"},
        ]
        (tmp_path / "flows.json").write_text(json.dumps(flow))
        eventually(lambda: site.watcher.last["dell2mqtt/bridge/desk/availability"], "online")
        seen = []
        site.watcher.on_message = lambda name, payload: seen.append((name, payload))
        start_node_red(site)

        def count(leaf):
            return sum(name == leaf for name, _ in seen)

        def is_at_rest():
            """Each value has come back, and each command has its result."""
            return count(topic) + others == count(f"{topic}/set") == count("dell2mqtt/desk/result")

        others = 1  # The flow begins with the retained value.
        eventually(is_at_rest)
        for value in ("OFF", "ON", "OFF", "ON"):
            site.watcher.client.publish(f"{topic}/set", value)
            others += 1
            eventually(lambda: site.watcher.last[topic], value)
            eventually(is_at_rest)
            assert site.simulators["desk"].state()["power_led"] == value
        assert count(topic) <= 9
        assert site.bridge.output().count("feedback loop") == 1
