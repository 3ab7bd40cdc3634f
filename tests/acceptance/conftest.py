import contextlib

import pytest
from home import Site

from browser import Browser
from firefox import Firefox

AWKWARD_NAME = 'Al\'s "TV" #1: {{ 1 + 1 }}'
DISPLAYS = {
    "cinema": {"model": "7700fullhd", "area": "Basement", "sources": {"HDMI-B": '{{ Apple }} #TV: "4K"'}},
    "class-room": {"model": "1609wx", "allow": ["factory_reset"]},
    "desk": {"model": "p4317q", "name": AWKWARD_NAME},
    "hall": {"model": "p5524q"},
}


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    with Site(tmp_path_factory.mktemp("site"), DISPLAYS, "attic") as site:
        site.start(web={"url": "http://pi.local:8232"})
        site.add_home_assistant()
        for display in DISPLAYS:
            site.switch(display, "on")
        yield site


@pytest.fixture
def hass(site):
    """Each test also answers for what Home Assistant logs meanwhile."""
    yield site.hass
    lines = site.hass.output().splitlines()
    new, site.lines_seen = lines[getattr(site, "lines_seen", 0) :], len(lines)
    ours = ("mqtt", "universal", "template", "blueprint", "automation", "script", "scene", "lovelace", "sensor", "dell")
    complaints = [line for line in new if (" WARNING " in line or " ERROR " in line) and any(w in line for w in ours)]
    # Home Assistant is right to complain of a broker that a test has stopped.
    excuse = site.__dict__.pop("excuse", None)
    assert [line for line in complaints if not (excuse and excuse in line)] == []


@pytest.fixture(params=DISPLAYS)
def display(request):
    return request.param


@pytest.fixture(scope="module")
def chromium(tmp_path_factory):
    with contextlib.closing(Browser(tmp_path_factory.mktemp("browser"))) as browser:
        yield browser


@pytest.fixture(scope="module")
def firefox(tmp_path_factory):
    with contextlib.closing(Firefox(tmp_path_factory.mktemp("browser"))) as browser:
        yield browser


def without_faults(page):
    """Each test also answers for what its pages throw."""
    page.faults.clear()
    yield page
    page.open("about:blank")
    assert page.faults == []


@pytest.fixture
def browser(chromium):
    yield from without_faults(chromium)


@pytest.fixture(params=["chromium", "firefox"])
def any_browser(request):
    yield from without_faults(request.getfixturevalue(request.param))


@pytest.fixture
def phone(browser):
    browser.be_phone()
    yield browser
    browser.be_phone(False)
