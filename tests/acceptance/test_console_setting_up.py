"""What can go wrong in setting up, and what the page then says."""

import json

import pytest
from first_run import PASSWORD, FirstRun, retained

from parts import eventually, free_port


def editable(broker, bridge_id):
    return {"web": {"edit": True}, "mqtt": broker.keys, "bridge_id": bridge_id}


@pytest.fixture
def run(tmp_path):
    """Its saved broker is a closed port."""
    (tmp_path / "state").mkdir()
    saved = {"version": 1, "mqtt": {"server": f"127.0.0.1:{free_port()}"}}
    (tmp_path / "state/saved.json").write_text(json.dumps(saved))
    with FirstRun(tmp_path, {"web": {"edit": True}, "bridge_id": "attic"}) as run:
        yield run


def add_announced(run, broker, id, base="dell2mqtt"):
    run.add(id, "p4317q")
    eventually(lambda: broker.watcher.last[f"{base}/{id}/availability"], "online")


def test_a_name_that_another_bridge_has_is_a_problem_and_is_then_refused(run, browser, tmp_path):
    def problems():
        return {id: [each["key"] for each in found["problems"]] for id, found in run.do("GET /displays").items()}

    for id, groups in (("hall", []), ("rooms", []), ("desk", ["lobby", "all"]), ("den", ["all"])):
        run.add(id, "p4317q", groups=groups)
    broker = run.add_broker("broker")
    (folder := tmp_path / "other").mkdir()
    with FirstRun(folder, editable(broker, "other")) as other:
        other.add("hall", "p4317q", groups=["rooms", "all", "wing"])
        other.add("lobby", "p4317q")
        run.do("PUT /configuration/mqtt", broker.keys)
        eventually(problems, {"hall": ["id"], "rooms": ["id"], "desk": ["groups"], "den": []})
        browser.open(run.url + "#/displays/rooms")
        browser.expect(".problem", 'The bridge "other" on this broker has a group with the id "rooms"')
        browser.expect(".cure a", "Configure")

        keys = {"model": "p4317q", "port": f"tcp://127.0.0.1:{free_port()}"}
        assert run.ask("PUT /configuration/displays/wing", keys)[0] == 412
        browser.open(run.url + "#/displays/den/configure")
        browser.type("[name=groups]", "Lobby")
        browser.press("Enter")
        browser.expect("[data-key$=groups] .fault", "choose another name")
        browser.type("[name=groups]", "wing")
        browser.press("Enter")
        browser.expect(".outcome", "Saved")
        assert browser.run("document.activeElement.textContent") == "Save"
    eventually(problems, {id: [] for id in ("hall", "rooms", "desk", "den")})


def test_a_display_is_added_with_its_area_and_asks_before_that_is_lost(run, any_browser):
    run.add("kitchen", "1609wx")
    any_browser.open(run.url + "#/displays/kitchen/configure")
    any_browser.click("button", "Remove…")
    any_browser.click("button", "Remove it")
    any_browser.expect("#notice", "Kitchen is removed.")
    any_browser.run("location.hash = '#/add'")
    any_browser.type("#address", run.simulate("p4317q").port)
    assert any_browser.texts("#notice p") == []
    any_browser.press("Enter")
    any_browser.expect(".field", "It says that it is a P4317Q monitor.")
    assert not any_browser.run("[...document.querySelectorAll('option')].some(e => /projector/.test(e.text))")
    any_browser.type("[name=name]", "Kitchen")
    any_browser.type("[name=area]", "Ground floor")
    any_browser.expect(".outcome", "Not saved yet.")
    any_browser.click("nav a", "Set up")
    any_browser.click("dialog button", "Stay")
    any_browser.click("button", "Add the display")
    any_browser.expect(".outcome", "It answers.")
    assert run.do("GET /displays/kitchen")["area"] == "Ground floor"


def test_a_projector_that_is_added_as_another_gets_a_hint_and_the_right_one_none(run, browser):
    run.add("right", "1609wx")
    run.do("PUT /configuration/displays/wrong", {"model": "7700fullhd", "port": run.simulate("1609wx").port})
    browser.open(run.url + "#/added/wrong")
    browser.expect(".advice", "It may be another model")
    run.do("GET /displays/right/backup")
    assert run.do("GET /displays/right")["unknown_reads"] == []


def test_the_model_button_after_a_save_leaves_a_form_that_saves(run, browser):
    run.do("PUT /configuration/displays/den", {"model": "p4317q", "port": run.simulate("p5524q").port})
    browser.open(run.url + "#/displays/den/configure")
    browser.expect(".advice button")
    for name in ("First", "Second"):
        browser.type("[name=name]", name)
        browser.press("Enter")
        browser.expect("h1", name)
        browser.expect(".edit .outcome", "Saved")
        if name == "First":
            browser.click(".advice button")
            eventually(lambda: browser.value("[name=model]"), "p5524q")


def test_signing_in_keeps_the_focus_and_signing_out_asks_before_a_form_is_lost(tmp_path, any_browser):
    with FirstRun(tmp_path) as run:
        run.claim()
        assert run.ask("PUT /configuration/password", {"password": "密码密"})[0] == 400
        run.add("den", "p4317q")
        any_browser.open(run.url + "#/displays/den/configure")
        any_browser.type("#password", PASSWORD)
        any_browser.press("Enter")
        eventually(lambda: any_browser.run("document.activeElement.textContent"), "Den")
        any_browser.type("[name=name]", "Cinema")
        any_browser.click("#sign-out")
        any_browser.click("dialog button", "Stay")
        assert any_browser.value("[name=name]") == "Cinema"
        any_browser.click("#sign-out")
        any_browser.click("dialog button", "Leave")
        any_browser.expect("h1", "Sign in")


@pytest.mark.parametrize("how", ["reload", "restart"])
def test_a_session_doesnt_return_with_its_password(run, how):
    def set_password(password):
        run.write_file({"web": {"edit": True, "password": password}})
        if how == "reload":
            run.do("POST /configuration/reload")
        else:
            run.bridge.stop()
            run.bridge.start()
        run.password = password

    def sessions():
        file = run.saved.with_name("sessions.json")
        return json.loads(file.read_text())["sessions"] if file.exists() else []

    def status():
        run.password, password = "", run.password
        answer = run.ask("GET /displays", Dell2mqtt_Session=session)[0]
        run.password = password
        return answer

    set_password("the first")
    session = run.do("POST /session", {"password": "the first"})["session"]
    eventually(sessions)
    set_password("the first")
    assert status() == 200
    set_password("the second")
    eventually(sessions, [])
    set_password("the first")
    assert status() == 403


def test_a_misspelt_key_in_the_saved_file_is_named(run):
    displays = {"den": {"modle": "1609wx", "port": "/dev/ttyUSB9"}, "from_a_former_file": {"name": "Hall"}}
    run.saved.write_text(json.dumps(json.loads(run.saved.read_text()) | {"displays": displays}))
    warnings = run.command("check").stderr
    assert '"den"' in warnings and 'has no model; its key "modle" is unknown' in warnings
    assert "from_a_former_file" not in warnings


def test_a_removal_that_a_restart_has_cut_short_is_finished_under_set_up(run, browser):
    broker = run.add_broker("broker")
    run.do("PUT /configuration/mqtt", broker.keys)
    for id in ("den", "hall"):
        add_announced(run, broker, id)
    run.do("PUT /configuration/mqtt", {"server": f"127.0.0.1:{free_port()}"})
    browser.open(run.url + "#/displays/hall/configure")
    browser.click("button", "Remove…")
    browser.click("button", "Remove it")
    browser.click("#notice a", "Finish under Set up")
    browser.expect("[aria-label='Former displays'] li", "The broker isn't connected")

    run.bridge.stop()
    run.saved.write_text(json.dumps(json.loads(run.saved.read_text()) | {"mqtt": broker.keys}))
    run.bridge.start()
    eventually(lambda: run.do("GET /changes")["bridge"]["left_behind"], {"hall": ""})
    eventually(lambda: browser.texts("[aria-label='Former displays'] li"), ["hallClear its topics"])
    browser.click("button", "Clear its topics")
    browser.expect("[data-mood=good]", "The topics of hall are gone.")
    assert retained(broker, "dell2mqtt/hall/#") == []
    assert run.ask("DELETE /left_behind/den")[0] == 404


def test_a_removal_clears_the_topics_under_a_former_base_too(run):
    broker = run.add_broker("broker")
    run.do("PUT /configuration/mqtt", broker.keys)
    for id in ("den", "hall"):
        add_announced(run, broker, id)
    run.do("PUT /configuration/mqtt", {**broker.keys, "base_topic": "av/displays"})
    eventually(lambda: broker.watcher.last["av/displays/hall/availability"], "online")
    assert run.do("DELETE /configuration/displays/hall")["forgotten"]
    left = retained(broker)
    assert [topic for topic in left if "hall" in topic] == [] and "dell2mqtt/den/state" in left


@pytest.mark.parametrize("rights", ["read #", "readwrite homeassistant/#", "read dell2mqtt/+/+/set"])
def test_a_removal_that_the_login_cant_finish_says_so(run, tmp_path, rights):
    (acl := tmp_path / "acl").write_text(f"topic readwrite #\nuser limited\ntopic {rights}\n")
    broker = run.add_broker("strict", more=f"acl_file {acl}")
    run.do("PUT /configuration/mqtt", broker.keys)
    add_announced(run, broker, "hall")
    run.do("PUT /configuration/mqtt", {**broker.keys, "username": "limited", "password": "any"})
    eventually(lambda: run.do("GET /changes")["bridge"]["broker"]["warning"])
    answer = run.do("DELETE /configuration/displays/hall")
    assert retained(broker, "dell2mqtt/hall/#") != []
    assert not answer["forgotten"] and "ACL" in answer["reason"]
    assert run.do("GET /changes")["bridge"]["left_behind"] == {"hall": answer["reason"]}

    run.do("PUT /configuration/mqtt", broker.keys)
    eventually(lambda: run.ask("DELETE /left_behind/hall")[1].get("forgotten", True))
    eventually(lambda: retained(broker, "dell2mqtt/hall/#"), [])
