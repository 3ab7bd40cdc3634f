import contextlib

import pytest
from devices import Device, Front


@pytest.fixture
def own():
    with contextlib.ExitStack() as stack:
        yield lambda part: stack.enter_context(contextlib.closing(part))


@pytest.fixture
def device(own, tmp_path):
    return own(Device("two-ports", tmp_path, a="p4317q", b="7700fullhd", c="p5524q"))


@pytest.fixture
def front(own, device):
    return own(Front(device.port))
