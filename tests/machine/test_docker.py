import json
import re

import pytest
from guest import block, cell

from parts import eventually

COMPOSE = "With Docker Compose"
DISPLAY = "displays:\n  desk: {model: p4317q, port: /dev/ttyUSB0}\n"
PASSWORD = "choose one"


@pytest.fixture(scope="module", autouse=True)
def images(guest):
    """Debian's own root and Mosquitto stand in for the official images."""
    guest.login = f"-u dell2mqtt -P '{PASSWORD}'"
    guest.run("""set -e
        sudo systemctl stop mosquitto
        docker import debian.tar debian:13-slim && docker tag debian:13-slim debian:trixie-slim
        docker build -t eclipse-mosquitto:2 - <<<'FROM debian:13-slim
            RUN apt-get install -yqq --no-install-recommends mosquitto && mkdir -p /mosquitto/data'
        cp release/*_amd64.deb clone/""")


def compose(guest, arguments):
    return guest.paste("docker compose " + arguments, "clone")


def expect_health(guest, container, health="healthy"):
    eventually(lambda: guest.run(f"docker inspect -f '{{{{.State.Health.Status}}}}' {container}"), health, 300)


def replace_configuration(guest, text):
    """As an editor does: with a new file."""
    guest.write("clone/new", text)
    guest.run("sudo chown owner: clone/new && mv clone/new clone/dell2mqtt.yaml")


def console(guest, port, password=PASSWORD):
    return guest.attempt(f"curl -sS -H 'Authorization: Bearer {password}' localhost:{port}/api/displays")[1]


def test_the_manuals_commands_build_it_and_start_a_first_run(guest, display):
    guest.paste(block(COMPOSE), "clone")
    (code,) = eventually(lambda: re.findall(r"give the code (\S+)", compose(guest, "logs dell2mqtt")))
    guest.set_up(code, PASSWORD, "desk")
    guest.expect_command("desk", display, 59)
    compose(guest, "up -d --force-recreate dell2mqtt")
    guest.expect_command("desk", display, 60)
    password = compose(guest, "exec -T dell2mqtt dell2mqtt reset-password 2>/dev/null")
    eventually(lambda: guest.ask("GET /displays", password).keys(), {"desk"})
    expect_health(guest, "clone-dell2mqtt-1")
    assert "Warning" not in compose(guest, "logs mosquitto")
    assert "not-installed" in compose(guest, "exec -T dell2mqtt dpkg-query -W -f '${Status}' systemd")


def test_the_adapter_may_be_replugged(guest, display):
    guest.expect_replugging("desk", display)


def test_serial_ports_open_and_virtual_consoles_dont(guest):
    guest.run("sudo chmod 666 /dev/tty5")
    compose(guest, "exec -T dell2mqtt sh -c ': <>/dev/ttyS2'")
    refusal = guest.attempt("cd clone && docker compose exec -T dell2mqtt dell2mqtt probe /dev/tty5")[1]
    assert "not permitted; a container needs" in refusal


def test_reload_reads_a_file_that_was_replaced(guest):
    replace_configuration(guest, DISPLAY + "  hall: {model: p5524q, port: /dev/ttyUSB9}\n")
    guest.paste(cell(COMPOSE, "Take a change"), "clone")
    guest.expect("dell2mqtt/hall/availability", "offline")


def test_a_private_file_gets_its_cause_and_then_runs_as_its_owner_with_the_console(guest, display):
    compose(guest, "exec -T dell2mqtt sh -c 'rm /var/lib/dell2mqtt/*'")
    replace_configuration(guest, DISPLAY + cell(COMPOSE, "Turn [the console") + "\n")
    guest.run("chmod 600 clone/dell2mqtt.yaml")
    compose(guest, "restart dell2mqtt")
    eventually(lambda: "with mode 600" in compose(guest, "logs dell2mqtt"))
    assert "or run as user 1000" in compose(guest, "logs dell2mqtt")

    guest.run("echo BRIDGE_UID=$(id -u) >>clone/.env")
    compose(guest, "up -d")
    guest.expect_command("desk", display, 61)
    assert json.loads(console(guest, 8232))["desk"]["state"]["brightness"] == 61
    assert json.loads(console(guest, 8232, "wrong"))["code"] == "unauthorized"


def test_the_demo_profile_has_four_displays_and_its_console(guest):
    guest.paste(cell(COMPOSE, "Try four"), "clone")
    guest.expect("dell2mqtt/bridge/demo/availability", "online")
    assert [each["availability"] for each in json.loads(console(guest, 8233)).values()] == ["online"] * 4
    assert "<title>" in guest.run("curl -sSf localhost:8233/")
    expect_health(guest, "clone-demo-1")
    compose(guest, "--profile demo down")


def test_the_health_check_needs_no_flags_and_doesnt_take_the_bridges_client_id(guest, display):
    guest.write("/etc/mosquitto/conf.d/ids.conf", "use_username_as_clientid true\n")
    guest.login = "-u owner"
    guest.run("""sudo systemctl start mosquitto
        docker run -d --name flags --network host --device /dev/ttyUSB0 --health-interval 3s \
          -e DELL2MQTT_MQTT_USERNAME=bridge clone-dell2mqtt run --port /dev/ttyUSB0 --model p4317q""")
    expect_health(guest, "flags")
    guest.expect_command("p4317q", display, 62)
    assert "broker: mqtt" not in guest.run("docker logs flags")
    guest.run("sudo systemctl stop mosquitto")
    expect_health(guest, "flags", "unhealthy")
    guest.run("docker rm -f flags && sudo systemctl start mosquitto")


def test_the_addon_builds_runs_and_stops_cleanly_even_while_it_waits(guest, display):
    def start(**mqtt):
        options = {"displays": [{"id": "addon", "model": "p4317q", "port": "/dev/ttyUSB0"}], "mqtt": mqtt}
        guest.write("options.json", json.dumps(options))
        guest.run("""docker run -d --name addon --hostname 1a2b3c4d-dell2mqtt --init --network host \
            --device /dev/ttyUSB0 -e SUPERVISOR_TOKEN=token -v ~/options.json:/data/options.json addon""")

    def stop():
        assert guest.run("docker stop addon >/dev/null && docker wait addon && docker rm addon >/dev/null") == "0"

    # Copying it over Samba would lose the permission to execute.
    guest.run("chmod -R a-x+X store/dell2mqtt && docker build -t addon store/dell2mqtt")
    start()
    eventually(lambda: "offers no broker yet" in guest.run("docker logs addon"))
    stop()
    start(server="localhost", username="addon")
    guest.expect_command("addon", display, 63)
    announcement = guest.run(f"mosquitto_sub {guest.login} -t homeassistant/device/dell2mqtt_addon/config -C 1")
    assert "homeassistant://app/1a2b3c4d_dell2mqtt/displays/addon" in announcement
    stop()
