"""The real brokers: how each is installed from its registry, and started on loopback with its defaults."""

import json
import os
import signal
import subprocess
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from parts import ROOT, Service, free_port, mosquitto

HERE = Path(__file__).parent
CACHE = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache")) / "dell2mqtt"
MOQUETTE_POM = """<project>
  <modelVersion>4.0.0</modelVersion><groupId>dell2mqtt</groupId><artifactId>moquette</artifactId><version>1</version>
  <dependencies><dependency>
    <groupId>io.moquette</groupId><artifactId>moquette-broker</artifactId><version>{}</version>
  </dependency></dependencies>
</project>
"""


def run(*command: str | Path) -> None:
    subprocess.run(command, check=True, stdout=sys.stderr)


def from_apt(*packages: str) -> None:
    run(ROOT / "scripts/install-packages", *packages)


def from_npm(home: Path, package: str) -> None:
    run("npm", "install", "--silent", "--no-audit", "--no-fund", "--ignore-scripts", "--prefix", home, package)


def from_pypi(home: Path, package: str) -> None:
    uv = Path(sys.executable).with_name("uv")
    run(uv, "venv", "-q", "--clear", "--python", sys.executable, home)
    run(uv, "pip", "install", "-q", "--python", home, package)


def moquette_from_maven(home: Path, version: str) -> None:
    (home / "pom.xml").write_text(MOQUETTE_POM.format(version))
    copy = "org.apache.maven.plugins:maven-dependency-plugin:3.6.1:copy-dependencies"
    run("mvn", "-q", "-B", "-f", home / "pom.xml", copy, "-DoutputDirectory=lib")


def start_mosquitto(_home: Path, folder: Path, _settings: dict[str, Any]) -> Service:
    return mosquitto(folder)


def start_iobroker(home: Path, folder: Path, settings: dict[str, Any]) -> Service:
    port = free_port()
    package = home / "node_modules/iobroker.mqtt"
    command: list[str | Path] = ["node", HERE / "iobroker.js", package, str(port), json.dumps(settings)]
    return Service(command, folder / "broker.log", port)


def start_aedes(home: Path, folder: Path, _settings: dict[str, Any]) -> Service:
    port = free_port()
    return Service(["node", HERE / "aedes.js", home, str(port)], folder / "broker.log", port)


def start_amqtt(home: Path, folder: Path, _settings: dict[str, Any]) -> Service:
    port = free_port()
    config = {
        "listeners": {"default": {"type": "tcp", "bind": f"127.0.0.1:{port}"}},
        "plugins": {"amqtt.plugins.authentication.AnonymousAuthPlugin": {"allow_anonymous": True}},
    }
    (folder / "amqtt.yaml").write_text(json.dumps(config))
    return Service([home / "bin/amqtt", "-c", folder / "amqtt.yaml"], folder / "broker.log", port)


def start_moquette(home: Path, folder: Path, settings: dict[str, Any]) -> Service:
    port = free_port()
    config = {"host": "127.0.0.1", "port": port, "websocket_port": "disabled", "allow_anonymous": "true"}
    config |= {"telemetry_enabled": "false", "persistence_enabled": "false", "data_path": folder, **settings}
    (folder / "config").mkdir()
    (folder / "config/moquette.conf").write_text("".join(f"{key} {value}\n" for key, value in config.items()))
    (folder / "config/log4j.properties").write_text(
        "log4j.rootLogger=INFO, out\n"
        "log4j.appender.out=org.apache.log4j.ConsoleAppender\n"
        "log4j.appender.out.layout=org.apache.log4j.SimpleLayout\n"
    )
    classes = f"{folder}/config:{home}/lib/*"
    command = ["java", "-cp", classes, f"-Dmoquette.path={folder}", "io.moquette.broker.Server"]
    return Service(command, folder / "broker.log", port)


class RabbitMq(Service):
    """With a port mapper of its own, so that it meets no other Erlang node, and none of it leaves loopback."""

    def __init__(self, _home: Path, folder: Path, _settings: dict[str, Any]) -> None:
        port, mapper_port = free_port(), free_port()
        env = {"ERL_EPMD_ADDRESS": "127.0.0.1", "ERL_EPMD_PORT": str(mapper_port), "HOME": str(folder)}
        self.mapper = Service(["epmd"], folder / "epmd.log", mapper_port, env)
        (folder / "plugins").write_text("[rabbitmq_mqtt].\n")
        (folder / "rabbitmq.conf").write_text(
            f"listeners.tcp = none\nmqtt.listeners.tcp.1 = 127.0.0.1:{port}\n"
            "distribution.listener.interface = 127.0.0.1\n"
        )
        env |= {
            "RABBITMQ_NODENAME": "test@localhost",
            "RABBITMQ_DIST_PORT": str(free_port()),
            "RABBITMQ_SERVER_ADDITIONAL_ERL_ARGS": "-kernel inet_dist_use_interface {127,0,0,1}",
            "RABBITMQ_CONFIG_FILE": str(folder / "rabbitmq.conf"),
            "RABBITMQ_ENABLED_PLUGINS_FILE": str(folder / "plugins"),
            "RABBITMQ_MNESIA_BASE": str(folder / "data"),
            "RABBITMQ_LOG_BASE": str(folder),
            "RABBITMQ_LOGS": "-",
        }
        super().__init__(["/usr/lib/rabbitmq/bin/rabbitmq-server"], folder / "broker.log", port, env)

    def close(self) -> None:
        # Its start script passes this signal on, which it couldn't do with SIGKILL.
        self.stop(signal.SIGTERM)
        self.mapper.close()


@dataclass(frozen=True)
class Broker:
    install: Callable[[Path], None]
    start: Callable[[Path, Path, dict[str, Any]], Service]
    is_slow: bool = False


# By name, and by version where it is pinned here.
BROKERS = {
    "mosquitto": Broker(lambda _home: from_apt("mosquitto"), start_mosquitto),
    "iobroker-8.1.0": Broker(lambda home: from_npm(home, "iobroker.mqtt@8.1.0"), start_iobroker),
    "iobroker-6.1.4": Broker(lambda home: from_npm(home, "iobroker.mqtt@6.1.4"), start_iobroker),
    "aedes-1.2.0": Broker(lambda home: from_npm(home, "aedes@1.2.0"), start_aedes),
    "amqtt-0.12.1": Broker(lambda home: from_pypi(home, "amqtt==0.12.1"), start_amqtt),
    "moquette-0.17": Broker(lambda home: moquette_from_maven(home, "0.17"), start_moquette),
    "rabbitmq": Broker(lambda _home: from_apt("rabbitmq-server"), RabbitMq, is_slow=True),
}


def chosen() -> list[str]:
    """Those that start in seconds, or all if ALL_BROKERS is set."""
    return [name for name, broker in BROKERS.items() if os.environ.get("ALL_BROKERS") or not broker.is_slow]


def start(name: str, folder: Path, settings: dict[str, Any]) -> Service:
    return BROKERS[name].start(CACHE / name, folder, settings)


def main() -> None:
    for name in chosen():
        home = CACHE / name
        # The distribution knows by itself what it has installed.
        if not (home / "complete").exists() or not name[-1].isdigit():
            home.mkdir(parents=True, exist_ok=True)
            BROKERS[name].install(home)
            (home / "complete").touch()


if __name__ == "__main__":
    main()
