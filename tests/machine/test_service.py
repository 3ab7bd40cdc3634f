import json
import re

import pytest
from guest import block, cell

from parts import eventually

SERVICE = "As a service"
FILE = "/etc/dell2mqtt/dell2mqtt.yaml"
ID = "monitor"
BRIDGE = f"dell2mqtt/bridge/{ID}"


def unit(guest, name):
    return guest.run(f"systemctl show dell2mqtt --value --property {name}")


def test_the_checksums_are_right(guest):
    assert guest.run("cd release && sha256sum --check SHA256SUMS").count(": OK") == 4


def listening(guest):
    return guest.attempt("curl -sS http://127.0.0.9:8232/")[0] == 0


def test_a_fresh_install_starts_a_first_run_that_outlasts_a_restart_and_a_lost_password(guest, display):
    printed = guest.paste(block(SERVICE), "release")
    (code,) = re.findall(r"give the code (\S+)", printed)
    assert "http://localhost.local:8232/" in printed
    guest.set_up(code, "choose one", "desk")
    guest.expect_command("desk", display, 59)
    password = guest.run("sudo dell2mqtt reset-password 2>/dev/null")
    eventually(lambda: guest.ask("GET /displays", password).keys(), {"desk"})
    assert guest.run("sudo stat -c '%U %a' /var/lib/dell2mqtt/saved.json") == "dell2mqtt 600"
    guest.run("sudo systemctl reload dell2mqtt && sudo systemctl restart dell2mqtt")
    guest.expect_command("desk", display, 58)
    assert guest.run("sudo dell2mqtt health") == "online"
    assert guest.ask("DELETE /configuration/displays/desk", password)["forgotten"]
    guest.run(cell(SERVICE, "Remove all"))


def test_the_manuals_commands_install_and_start_it_with_a_file(guest, display):
    guest.paste(block(SERVICE) + block(SERVICE, 1), "release")
    assert not listening(guest)
    guest.expect_command(ID, display, 60)
    assert "/dev/serial/by-id/usb-QEMU" in guest.run(f"sudo cat {FILE}")
    assert guest.run("cat /sys/bus/usb-serial/devices/ttyUSB0/latency_timer") == "1"
    assert guest.run(f"stat -c %U /proc/{unit(guest, 'MainPID')}") == "dell2mqtt"
    assert "/etc/dell2mqtt belongs to user 0" in guest.attempt("dell2mqtt check")[1]


def test_the_adapter_may_be_replugged(guest, display):
    guest.expect_replugging(ID, display)


def test_reload_takes_a_change_and_fails_for_a_fault(guest, display):
    before, text = unit(guest, "MainPID"), guest.run(f"sudo cat {FILE}")
    reload = cell(SERVICE, "Take a change")
    guest.write(FILE, text + "\n  hall: {model: p5524q}\n")
    assert guest.attempt(reload)[0] != 0
    guest.write(FILE, text + "\n  hall: {model: p5524q, port: /dev/ttyUSB9}\n")
    guest.run(reload)
    guest.expect("dell2mqtt/hall/availability", "offline")
    guest.expect_command(ID, display, 61)
    assert unit(guest, "MainPID") == before


def test_the_watchdog_restarts_a_hung_bridge(guest, display):
    hung = unit(guest, "MainPID")
    guest.run("sudo systemctl kill --signal STOP dell2mqtt")
    eventually(lambda: unit(guest, "MainPID") not in (hung, "0"), patience=240)
    assert "Watchdog timeout" in guest.run("sudo journalctl -u dell2mqtt")
    guest.expect(f"{BRIDGE}/availability", "online")
    guest.expect_command(ID, display, 62)


def test_an_upgrade_succeeds_though_the_service_doesnt_restart(guest):
    guest.write("/etc/dell2mqtt/environment", "DELL2MQTT_LOG_LEVEL=nonsense\n")
    guest.run("sudo apt install --reinstall ./release/*_amd64.deb")
    eventually(lambda: unit(guest, "ActiveState"), "failed")
    assert guest.run("dpkg-query -W -f '${Status}' dell2mqtt") == "install ok installed"
    guest.run("sudo rm /etc/dell2mqtt/environment && sudo systemctl start dell2mqtt")


def test_remove_keeps_the_configuration_and_purge_leaves_nothing(guest):
    guest.expect(f"{BRIDGE}/availability", "online")
    guest.run(cell(SERVICE, "Remove it"))
    guest.expect(f"{BRIDGE}/availability", "offline")
    guest.run(f"sudo test -f {FILE}")
    guest.run(cell(SERVICE, "Remove all"))
    assert guest.run("sudo find /etc /usr /var/lib/systemd -name '*dell2mqtt*'") == ""
    guest.run("test ! -e /var/lib/dell2mqtt")


@pytest.mark.parametrize("was_enabled", [False, True])
def test_an_upgrade_of_one_that_was_never_set_up_opens_no_port(guest, was_enabled):
    guest.paste(block(SERVICE), "former")
    if was_enabled:
        guest.attempt("sudo systemctl enable --now dell2mqtt")
    guest.paste(block(SERVICE), "release")
    assert (unit(guest, "UnitFileState"), unit(guest, "MainPID")) == ("disabled", "0")
    guest.run(cell(SERVICE, "Remove all"))


def test_an_upgrade_from_the_former_release_keeps_its_configuration_values_and_entities(guest, display):
    def retained(topic):
        return json.loads(guest.run(f"mosquitto_sub -t {topic} -C 1 -W 30"))

    def entities():
        components = retained(f"homeassistant/device/dell2mqtt_{ID}/config")["components"]
        return {(entity["unique_id"], entity["default_entity_id"]) for entity in components.values()}

    guest.run("mosquitto_sub -t '#' --remove-retained -W 2 >/dev/null || true")
    guest.paste(block(SERVICE) + block(SERVICE, 1) + "sudo systemctl enable dell2mqtt", "former")
    guest.expect_command(ID, display, 17)
    eventually(lambda: None not in retained(f"dell2mqtt/{ID}/state").values())
    # In standby, only what is retained has the values.
    guest.run(f"mosquitto_rr -t dell2mqtt/{ID}/power/set -m OFF -e r -W 60")
    before = retained(f"dell2mqtt/{ID}/state"), entities(), guest.run(f"sudo cat {FILE}")

    guest.paste(block(SERVICE).splitlines()[0], "release")
    version = guest.run("clone/scripts/version")
    eventually(lambda: retained(f"{BRIDGE}/health")["version"], version)
    assert retained(f"dell2mqtt/{ID}/state").items() >= before[0].items()
    assert entities() >= before[1]
    assert guest.run(f"sudo cat {FILE}") == before[2]
    assert unit(guest, "UnitFileState") == "enabled"
    assert not listening(guest)
    guest.run(f"mosquitto_rr -t dell2mqtt/{ID}/power/set -m ON -e r -W 60")
    guest.expect_command(ID, display, 18)
