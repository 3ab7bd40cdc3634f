"""Each file's tests share one guest, and run in order: each goes on from where the one before left it."""

import contextlib

import pytest
from guest import Guest

from parts import Simulator


@pytest.fixture(scope="module")
def display():
    with contextlib.closing(Simulator("p4317q", "--quiet")) as simulator:
        yield simulator


@pytest.fixture(scope="module")
def guest(display, tmp_path_factory):
    with contextlib.closing(Guest(tmp_path_factory.mktemp("guest"), display.port)) as guest:
        yield guest
