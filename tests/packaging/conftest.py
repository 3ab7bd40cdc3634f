import contextlib
import subprocess

import pytest

from parts import ROOT


@pytest.fixture
def own():
    """Closes a part when the test ends."""
    with contextlib.ExitStack() as stack:
        yield lambda part: stack.enter_context(contextlib.closing(part))


@pytest.fixture(scope="session")
def deb():
    return subprocess.check_output([ROOT / "scripts/package"], text=True).strip()
