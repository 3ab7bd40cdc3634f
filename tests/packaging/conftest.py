import contextlib

import pytest


@pytest.fixture
def own():
    """Closes a part when the test ends."""
    with contextlib.ExitStack() as stack:
        yield lambda part: stack.enter_context(contextlib.closing(part))
