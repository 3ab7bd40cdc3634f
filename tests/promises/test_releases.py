"""What users wrote against each release still works, and what they stored with it still opens."""

import json
import re
import shutil

import pytest
from page import PageBridge
from release import Site, checked, entities, offer, program, verify, without_folder
from routes import routes

from parts import ROOT, Simulator, eventually

RELEASES = ROOT / "tests/data/releases"


@pytest.fixture(params=sorted(folder.name for folder in RELEASES.iterdir()))
def release(request):
    return RELEASES / request.param


def each(name, pattern):
    """For what only the later releases have."""
    return pytest.mark.parametrize(name, sorted(RELEASES.glob(pattern)), ids=lambda f: str(f.relative_to(RELEASES)))


def load(file):
    return json.loads(file.read_text())


def lost(old, new, path=""):
    """What `new` lacks of `old`, or has otherwise. It may have more."""
    if isinstance(old, dict) and isinstance(new, dict):
        return [loss for key in old for loss in lost(old[key], new.get(key, ...), f"{path}/{key}")]
    return [] if old == new else [f"{path}: {old!r} is now {new!r}"]


@pytest.mark.parametrize("with_its_model_files", [False, True])
def test_its_flags_keys_labels_and_ids_are_all_still_offered(release, with_its_model_files, tmp_path):
    today = set(offer(tmp_path, release / "models" if with_its_model_files else None))
    assert [line for line in (release / "offer.txt").read_text().splitlines() if line not in today] == []


def test_its_configuration_means_the_same(release):
    today = json.loads(checked(release / "every-key.yaml"))
    assert lost(load(release / "every-key.checked.json"), today) == []


def test_a_model_file_that_extends_a_built_in_one_means_the_same(release):
    old = load(release / "own-model.json")
    today = json.loads(program("models", old["model"], "--json", "--models-dir", release / "own-model"))
    assert lost(old, today) == []


@pytest.fixture
def site(release, tmp_path):
    with Site(tmp_path) as site:
        site.file = shutil.copy(release / "site.yaml", tmp_path)
        yield site


def test_its_saved_states_restore_a_display(release, site):
    simulators = site.simulate(site.file)
    site.run(site.file)
    for display, simulator in simulators.items():
        saved = release / f"{display}.state.json"
        assert simulator.state()["source"] != "HDMI-A"
        assert site.send(display, saved.read_text())["status"] == "ok"
        assert lost(load(saved), json.loads(site.watcher.last[f"dell2mqtt/{display}/state"])) == []
    assert simulators["cinema"].state()["source"] == "HDMI-A"


def test_its_retained_topics_give_the_last_values_and_lose_no_entity(release, site):
    old = load(release / "retained.json")
    for topic, payload in old.items():
        site.watcher.client.publish(topic, payload, qos=1, retain=True)
    eventually(lambda: len(site.watcher.last), len(old))
    site.watcher.last.clear()
    site.run(site.file)

    today = site.watcher.last
    assert [topic for topic in old if not today[topic]] == []
    for topic, payload in old.items():
        if topic.endswith(("/state", "/info")):
            assert lost(json.loads(payload), json.loads(today[topic])) == []
        elif topic.endswith("/config"):
            assert set(entities("", json.loads(payload))) <= set(entities("", json.loads(today[topic])))
        elif "/bridge/" not in topic and not topic.endswith(("/signal", "/connection")):
            assert today[topic] == payload, topic


@each("record", "*/routes.txt")
def test_its_routes_answer_with_the_same_status_and_at_least_the_same_fields(record, tmp_path):
    today = set(routes(tmp_path))
    # A field that was null need only be there.
    today |= {line.rsplit(" ", 1)[0] + " null" for line in today}
    assert [line for line in record.read_text().splitlines() if line not in today] == []


def without_ports(text):
    return re.sub(r"127\.0\.0\.1:\d+", "<address>", text)


@each("file", "*/page.json")
def test_what_its_page_saved_opens_whole_and_its_browser_stays_signed_in(file, tmp_path):
    old = load(file)
    with PageBridge(tmp_path) as bridge:
        shutil.copytree(file.parent / "state", bridge.state)
        bridge.start_from_record()
        client = bridge.client
        eventually(lambda: client.look("GET /displays/<id>")["availability"], "online")
        client.headers["Dell2mqtt-Session"] = old["session"]
        status, _, today = client.fetch("GET /configuration.yaml", password="")
    assert status == 200
    assert without_ports(without_folder(today, tmp_path)) == without_ports(old["configuration"])


def values(report):
    return {key: setting["value"] for key, setting in report["settings"].items() if setting.get("value") is not None}


@each("file", "*/reports/*.json")
def test_its_report_replays_with_the_same_values(file, tmp_path):
    old = load(file)
    today = verify(old["model"], Simulator(old["model"], "--replay", file), tmp_path / "report.json")
    assert values(old)
    assert lost(values(old), values(today)) == []


@each("file", "*/reports/*.json")
def test_its_report_confirms_the_same_settings(file, tmp_path):
    old = load(file)
    # A simulator's report confirms nothing, so this copy passes for an owner's.
    (tmp_path / file.name).write_text(json.dumps(old | {"simulated": False}))
    rows = [line.split() for line in program("models", old["model"], "--reports", tmp_path).splitlines() if line]
    verdicts = {key: setting["verdict"] for key, setting in old["settings"].items()}
    confirmed = {key: verdict for key, verdict in verdicts.items() if verdict in ("read", "written")}
    assert confirmed
    assert lost(confirmed, {row[0]: row[-1] for row in rows}) == []
