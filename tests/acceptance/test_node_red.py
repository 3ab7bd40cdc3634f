import json
import os
import urllib.request

import pytest
from home import Site

from parts import ROOT, Service, eventually, free_port


@pytest.fixture
def demo(tmp_path):
    """The flow as it is shipped, but for the broker's port."""
    with Site(tmp_path, {"demo_cinema": {"model": "7700fullhd"}}, "demo") as site:
        site.start()
        flow = json.loads((ROOT / "node-red/flow.json").read_text())
        next(node for node in flow if node["type"] == "mqtt-broker").update(broker="127.0.0.1", port=site.broker.port)
        (tmp_path / "flows.json").write_text(json.dumps(flow))
        port = free_port()
        settings = {"uiHost": "127.0.0.1", "uiPort": port, "flowFile": "flows.json", "telemetry": {"enabled": False}}
        (tmp_path / "settings.js").write_text("module.exports = " + json.dumps(settings))
        site.node_red = site.own(Service([os.environ["NODE_RED"], "-u", tmp_path], tmp_path / "node-red.log", port))
        yield site


def expect_line(site, text, times=1):
    eventually(lambda: site.node_red.output().count(text) >= times)


def click(site):
    urllib.request.urlopen(f"http://127.0.0.1:{site.node_red.port}/inject/dell-film-night", b"", timeout=30).close()


def test_the_flow_sends_a_scene_handles_its_result_and_follows_availability(demo):
    projector = demo.simulators["demo_cinema"]
    expect_line(demo, "The display is online")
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
