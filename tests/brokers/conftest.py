import contextlib

import brokers
import pytest
from stage import Stage


@pytest.fixture
def stage_on(tmp_path):
    """Makes a stage on the broker of that name, with these of its settings changed."""
    with contextlib.ExitStack() as stack:
        yield lambda name, **settings: stack.enter_context(Stage(name, tmp_path, settings))
    for log in tmp_path.glob("bridge-*.log"):
        print(log.read_text())


@pytest.fixture(params=brokers.chosen())
def stage(request, stage_on):
    return stage_on(request.param)
