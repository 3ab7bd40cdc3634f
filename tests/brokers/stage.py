"""One broker, a bridge with simulated displays, and a client, for the stories to act on."""

import contextlib
import http.client
import json
import signal
import subprocess
import uuid

import brokers
import yaml

from parts import PROGRAM, Service, Simulator, Watcher, eventually


class Stage(contextlib.ExitStack):
    def __init__(self, name, folder, settings):
        super().__init__()
        self.name, self.folder = name, folder
        self.is_iobroker = name.startswith("iobroker")
        self.broker = self.keep(brokers.start(name, folder, settings))
        self.displays = {}
        self.bridge = None
        self.web = {}
        self.watch()

    def keep(self, part):
        return self.enter_context(contextlib.closing(part))

    def watch(self):
        """Starts afresh with a new client."""
        self.seen = []
        self.watcher = self.keep(Watcher(self.broker.port))
        self.watcher.on_message = lambda *message, seen=self.seen: seen.append(message)

    def add(self, display, model):
        self.displays[display] = model, self.keep(Simulator(model, "--baud", "115200", "--warm-up", "0.1"))
        return self.displays[display][1]

    def write(self, *displays):
        entries = {}
        for display in displays or self.displays:
            model, simulator = self.displays[display]
            entries[display] = {"model": model, "port": simulator.port, "baud": 115200, "groups": ["all"]}
        config = {"mqtt": {"server": f"127.0.0.1:{self.broker.port}"}, "log_level": "debug", "displays": entries}
        config |= {"web": self.web} if self.web else {}
        self.file = self.folder / "dell2mqtt.yaml"
        self.file.write_text(yaml.safe_dump(config, sort_keys=False))
        self.bridge_id = next(iter(entries))

    def launch(self, *displays):
        self.write(*displays)
        log = self.folder / f"bridge-{uuid.uuid4().hex}.log"
        self.bridge = self.keep(Service([PROGRAM, "run", "--config", self.file], log))

    def start(self, *displays):
        self.launch(*displays)
        self.sees(f"bridge/{self.bridge_id}/availability", "online")

    def stop(self):
        assert self.bridge.stop() == 0
        self.sees(f"bridge/{self.bridge_id}/availability", "offline")

    def reload(self, *displays):
        bridge_id = self.bridge_id
        self.write(*displays)
        self.bridge_id = bridge_id
        self.bridge.process.send_signal(signal.SIGHUP)

    def restart_broker(self):
        self.watcher.close()
        self.broker.stop()
        self.broker.start()
        self.watch()

    def program(self, command, *words):
        return subprocess.run([PROGRAM, command, "--config", self.file, *words], capture_output=True, text=True)

    def edit(self, method, part, keys=None):
        """Through the console, which `web` has turned on."""
        with contextlib.closing(http.client.HTTPConnection(self.web["listen"])) as connection:
            connection.request(method, f"/api/configuration/{part}", keys and json.dumps(keys))
            return json.load(connection.getresponse())

    def warnings(self):
        return [line for line in self.bridge.output().splitlines() if " warning: " in line or " error: " in line]

    def says(self, text):
        eventually(lambda: text in self.bridge.output())

    def sees(self, topic, payload):
        eventually(lambda: self.watcher.last[f"dell2mqtt/{topic}"], payload)

    def send(self, topic, payload, retain=False):
        self.watcher.client.publish(f"dell2mqtt/{topic}", payload, qos=1, retain=retain).wait_for_publish(90)

    def ask(self, display, **scene):
        """The result's status. Its transaction tells it from any that the broker sends again."""
        transaction = uuid.uuid4().hex
        self.send(f"{display}/set", json.dumps({**scene, "transaction": transaction}))
        return json.loads(
            eventually(lambda: [text for _, text in self.seen if '"status"' in text and transaction in text])[0]
        )["status"]

    def commands_taken(self, display):
        """As the running bridge has counted them, apart from the one that this takes."""
        assert self.ask(display, contrast=50) == "ok"
        health = f"dell2mqtt/bridge/{self.bridge_id}/health"
        self.watcher.last[health] = ""
        self.send(f"bridge/{self.bridge_id}/get", "")
        return json.loads(eventually(lambda: self.watcher.last[health]))["displays"][display]["commands"] - 1

    def stored(self):
        """What a new client gets, once the broker has sent it all that it ever will."""
        last = f"zz/{uuid.uuid4().hex}"
        # ioBroker acknowledges a message before it passes it on, and the witness mustn't count that copy.
        with contextlib.closing(Watcher(self.broker.port, last)) as earlier:
            self.watcher.client.publish(last, "x", qos=1, retain=True).wait_for_publish(90)
            eventually(lambda: earlier.last[last], "x")
        # RabbitMQ needs each topic's name.
        filters = sorted({topic for topic, _ in self.seen} - {last}) if self.name == "rabbitmq" else ["#"]
        with contextlib.closing(Watcher(self.broker.port, "zz/none")) as witness:
            seen = []
            witness.on_message = lambda *message: seen.append(message)
            witness.client.subscribe([(each, 0) for each in [*filters, last]])
            # ioBroker sends it for each filter, and once more after the connect. That sending ends later for this
            # client than for any that connected before it.
            eventually(lambda: seen.count((last, "x")) >= (3 if self.is_iobroker else 1))
            # Moquette sends what it has retained in no order, but all of it before a new message.
            self.watcher.client.publish(last, "end", qos=1).wait_for_publish(90)
            eventually(lambda: (last, "end") in seen)
        return {topic: payload for topic, payload in seen if payload and not topic.startswith("zz/")}
