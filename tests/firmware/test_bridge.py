"""The bridge and its console, with displays behind an ESPHome device."""

import json
import signal
import urllib.error
import urllib.request

import pytest
from devices import KEY, OwnClient

from browser import Browser
from parts import PROGRAM, Service, Watcher, eventually, free_port, mosquitto


class Bridge(Service):
    def __init__(self, own, folder, displays):
        broker = own(mosquitto(folder))
        self.watcher, self.file, port = own(Watcher(broker.port)), folder / "dell2mqtt.yaml", free_port()
        self.url = f"http://127.0.0.1:{port}/"
        web = {"listen": f"127.0.0.1:{port}", "edit": True}
        self.config = {"mqtt": {"server": f"127.0.0.1:{broker.port}"}, "web": web, "displays": displays}
        self.file.write_text(json.dumps(self.config))
        super().__init__([PROGRAM, "run", "--trace", "--config", self.file], folder / "bridge.log", port)

    def expect(self, topic, words):
        eventually(
            lambda: words in self.watcher.last[f"dell2mqtt/{topic}"] or self.watcher.last[f"dell2mqtt/{topic}"], True
        )

    def ask(self, path, body=None, method=None):
        request = urllib.request.Request(f"{self.url}api/{path}", body and json.dumps(body).encode(), method=method)
        try:
            return urllib.request.urlopen(request).read().decode()
        except urllib.error.HTTPError as refusal:
            return refusal.read().decode()

    def expect_command(self, id, simulator, brightness):
        self.expect(f"{id}/availability", "online")
        assert json.loads(self.ask(f"displays/{id}/set", {"brightness": brightness}))["status"] == "ok"
        assert simulator.state()["brightness"] == brightness

    def expect_no_key(self):
        routes = [
            "configuration",
            "configuration.yaml",
            "log",
            "displays",
            *(f"displays/{id}" for id in json.loads(self.ask("displays"))),
        ]
        assert KEY[:8] not in self.output() + str(self.watcher.last) + "".join(map(self.ask, routes))


def port(server, number):
    return f"esphome://127.0.0.1:{server.port}/?port_name=RS-232 Port {number}"


@pytest.fixture
def bridge(own, tmp_path, front):
    displays = {
        "desk": {"model": "p4317q", "port": f"{port(front, 1)}&noise_psk={KEY}"},
        "cinema": {"model": "7700fullhd", "port": port(front, 2), "encryption_key": KEY},
    }
    bridge = own(Bridge(own, tmp_path, displays))
    for id in displays:
        bridge.expect(f"{id}/firmware", "M")
    yield bridge
    bridge.expect_no_key()
    assert bridge.stop() == 0


def test_two_displays_share_a_device_with_home_assistants_client(own, bridge, device, front):
    client = own(OwnClient(front.port, KEY))
    for brightness in range(5):
        bridge.expect_command("desk", device.displays["a"], brightness)
        bridge.expect_command("cinema", device.displays["b"], 50 + brightness)
    assert client.run(client.api.device_info()).name == "two-ports"
    assert json.loads(bridge.ask("displays/cinema/set", {"power": "OFF"}))["status"] == "ok"
    assert "offline" not in bridge.output()
    assert json.loads(bridge.ask("configuration"))["displays"]["desk"]["keys"]["encryption_key"]["locked"]


@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGTERM])
def test_it_recovers_from_a_reboot(own, tmp_path, device, how):
    bridge = own(Bridge(own, tmp_path, {"desk": {"model": "p4317q", "port": port(device, 1)}}))
    bridge.expect_command("desk", device.displays["a"], 1)
    device.stop(how)
    bridge.expect("desk/connection", "can't connect")
    device.start()
    bridge.expect_command("desk", device.displays["a"], 2)


def test_it_recovers_from_a_connection_that_died_in_silence_and_doesnt_blame_the_cable(bridge, device, front):
    front.cut.update(front.clients)
    bridge.expect("desk/connection", "another client has this port")
    # As the device does once its ping goes unanswered.
    front.drop_devices()
    bridge.expect_command("desk", device.displays["a"], 1)
    bridge.expect_command("cinema", device.displays["b"], 1)
    assert "no answer at" not in bridge.output()


def test_a_silent_display_isnt_blamed_on_the_device(bridge, device):
    device.displays["a"].tell("fault silent")
    bridge.expect("desk/connection", "no answer at 9600 baud")
    device.displays["a"].tell("fault none")
    bridge.expect_command("desk", device.displays["a"], 1)


def test_a_frame_that_was_tampered_with_gives_no_state(bridge, device, front):
    front.tamper = lambda frame: frame[:-17] + bytes([frame[-17] ^ 1]) + frame[-16:]
    device.displays["a"].tell("set brightness 8")
    bridge.expect("desk/connection", "damaged")
    assert bridge.watcher.last["dell2mqtt/desk/brightness"] in ("50", "8")
    front.tamper = lambda frame: frame
    bridge.expect("desk/brightness", "8")


def test_a_reload_takes_a_new_key_and_disturbs_no_other_display(bridge, device):
    for key, words in ((KEY.replace("+", "A"), "key is wrong"), (KEY, "online")):
        bridge.config["displays"]["cinema"]["encryption_key"] = key
        bridge.file.write_text(json.dumps(bridge.config))
        bridge.process.send_signal(signal.SIGHUP)
        bridge.expect("cinema/connection", words)
    assert "desk: offline" not in bridge.output()


def test_the_page_lists_a_devices_ports_and_keeps_its_key_to_itself(own, tmp_path, device, front):
    bridge = own(Bridge(own, tmp_path, {"cinema": {"model": "7700fullhd", "port": f"{port(front, 2)}&key={KEY}"}}))
    browser = own(Browser(tmp_path))
    browser.open(bridge.url + "#/add")
    browser.type("#device", f"127.0.0.1:{front.port}")
    browser.press("Enter")
    browser.expect(".outcome", "needs its encryption key")
    browser.type("#device-key", KEY)
    browser.press("Enter")
    browser.expect(".esphome li", "RS-232 Port 2Cinema")
    browser.click(".esphome button", "Probe")
    browser.type("[name=name]", "Desk")
    browser.click("button", "Add the display")
    browser.expect(".outcome", "It answers.")

    def save():
        """The form is then drawn anew, so what is typed sooner is lost."""
        browser.click("button", "Save")
        browser.expect(".outcome", "Saved.")

    browser.open(bridge.url + "#/displays/desk/configure")
    browser.type("[name=name]", "Study")
    save()
    browser.expect("h1", "Study")
    bridge.expect_command("desk", device.displays["a"], 3)
    assert KEY[:8] not in browser.run("document.body.innerHTML")
    bridge.expect_no_key()

    browser.type("[name=port]", port(device, 1))
    save()
    browser.expect(".problem", "needs no key")
    browser.click("[name=no_key]")
    browser.type("[name=encryption_key]", KEY)
    browser.click("button", "Save")
    browser.expect(".outcome", "Either give a key")
    browser.run("document.querySelector('[name=encryption_key]').value = ''")
    save()
    eventually(lambda: browser.texts(".problem"), [])
    assert KEY not in (tmp_path / "dell2mqtt.state/saved.json").read_text()
    for address, fields in (("/dev/a", []), ("esphome://box", ["Encryption key"])):
        browser.type("[name=port]", address)
        eventually(lambda: browser.texts("[data-key$=encryption_key] label"), fields)
    assert browser.faults == []
