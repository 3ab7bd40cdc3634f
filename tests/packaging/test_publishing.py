"""scripts/publish-addon, with a bare repository as its remote."""

import shutil
import subprocess
from pathlib import Path

import pytest
import yaml

from parts import ROOT

VERSION = subprocess.check_output([ROOT / "scripts/version"], text=True).strip()


def git(folder, *arguments):
    identity = ["-c", "user.name=test", "-c", "user.email=test@dell2mqtt.example"]
    return subprocess.check_output(["git", *identity, "-C", folder, *arguments], text=True).strip()


class Publisher:
    def __init__(self, folder, deb):
        self.clone, self.remote, self.release, self.deb = folder / "clone", folder / "remote", folder / "release", deb
        git(folder, "init", "-q", "--bare", self.remote)
        git(folder, "init", "-q", "--initial-branch", "main", self.clone)
        (self.clone / ".gitignore").write_text("*.deb\n")
        git(self.clone, "add", ".")
        git(self.clone, "commit", "-q", "-m", "The source")
        git(self.clone, "remote", "add", "origin", self.remote)
        git(self.clone, "push", "-q", "origin", "main")

    def make_release(self, version=VERSION, remark=""):
        """As scripts/release ends."""
        shutil.rmtree(self.release, ignore_errors=True)
        subprocess.run([ROOT / "scripts/addon", self.release / "addon", "bookworm", self.deb], check=True)
        manifest = self.release / "addon/dell2mqtt/config.yaml"
        manifest.write_text(remark + manifest.read_text().replace(VERSION, version))
        script = f"tar -C addon -czf dell2mqtt_{version}_addon.tar.gz dell2mqtt && sha256sum dell2mqtt_* >SHA256SUMS"
        subprocess.run(script, shell=True, cwd=self.release, check=True)

    def publish(self, branch="addon"):
        command = [ROOT / "scripts/publish-addon", "origin", branch, self.release]
        (self.clone / "sub").mkdir(exist_ok=True)
        return subprocess.run(command, cwd=self.clone / "sub", capture_output=True, text=True)


@pytest.fixture
def publisher(tmp_path, deb):
    publisher = Publisher(tmp_path, deb)
    publisher.make_release()
    return publisher


def test_the_store_finds_one_addon_and_each_update_on_a_branch_of_one_commit(publisher, tmp_path, deb):
    store = tmp_path / "store"

    def offered():
        """After the Supervisor's way of updating its clone."""
        git(store, "fetch", "-q", "--depth", "1", "--update-shallow", "origin")
        git(store, "reset", "-q", "--hard", "origin/addon")
        assert git(publisher.remote, "rev-list", "--count", "addon") == "1"
        (manifest,) = [file for file in store.rglob("config.*") if ".git" not in file.parts]
        return yaml.safe_load(manifest.read_text())["version"]

    assert publisher.publish().returncode == 0
    git(tmp_path, "clone", "-q", "--depth", "1", "--recursive", "--branch", "addon", publisher.remote.as_uri(), store)
    assert offered() == VERSION
    assert yaml.safe_load((store / "repository.yaml").read_text())["name"]
    assert (store / "dell2mqtt" / Path(deb).name).read_bytes() == Path(deb).read_bytes()

    assert "there already" in publisher.publish().stdout
    for version, remark, wanted in (
        (VERSION, "# a\n", VERSION + ".1"),
        (VERSION, "# a\n", VERSION + ".1"),
        (VERSION, "# b\n", VERSION + ".2"),
        ("9.0.0", "", "9.0.0"),
    ):
        publisher.make_release(version, remark)
        assert publisher.publish().returncode == 0
        assert offered() == wanted
    publisher.make_release()
    assert "has the newer version 9.0.0" in publisher.publish().stderr
    assert offered() == "9.0.0"
    assert git(publisher.clone, "status", "--porcelain", "--ignored") == ""


def test_it_overwrites_no_other_branch_and_publishes_nothing_damaged(publisher):
    assert "left as it is" in publisher.publish("main").stderr
    next(publisher.release.glob("*.gz")).write_text("damaged")
    assert "has changed since it was made" in publisher.publish().stderr
    shutil.rmtree(publisher.release)
    assert "Run scripts/release first" in publisher.publish().stderr
    assert git(publisher.remote, "log", "--all", "--format=%s") == "The source"
