"""A client that notes what the console's API answers: a line for each field, with its route, status and type."""

import contextlib
import http.client
import json
from collections.abc import Iterator
from typing import Any

PASSWORD = "promised"
DISPLAY, GROUP = "demo_desk", "demo_all"
TYPES = {dict: "object", list: "array", str: "string", bool: "boolean", int: "number", float: "number"}
# A client branches on these words, so a line has the word in place of its type.
WORDS = (".status", ".code", ".state", ".availability")
# These have an entry for each setting, and offer.txt has the settings.
BY_SETTING = (".state", ".settings", ".waiting")


def fields(value: Any, path: str = "") -> Iterator[str]:
    is_word = isinstance(value, str) and path.endswith(WORDS)
    yield f"{path or '.'} {json.dumps(value) if is_word else TYPES.get(type(value), 'null')}"
    if isinstance(value, list):
        for element in value:
            yield from fields(element, f"{path}[]")
    elif isinstance(value, dict):
        for key, entry in value.items():
            name = "<key>" if path.endswith(BY_SETTING) else "<id>" if key.startswith("demo_") else key
            yield from fields(entry, f"{path}.{name}")


class Client:
    def __init__(self, port: int) -> None:
        self.port = port
        self.lines: set[str] = set()
        self.names = {"id": DISPLAY, "group": GROUP, "model": "p4317q"}
        self.headers: dict[str, str] = {}

    def fetch(self, route: str, body: Any = None, password: str = PASSWORD, since: int = 0) -> tuple[int, str, Any]:
        """Takes a route as docs/console.md writes it, and gives the answer's status, type and content."""
        method, path = route.split()
        for name, value in {**self.names, "revision": since, "number": since}.items():
            path = path.replace(f"<{name}>", str(value))
        headers = self.headers | ({"Authorization": f"Bearer {password}"} if password else {})
        with contextlib.closing(http.client.HTTPConnection("127.0.0.1", self.port, timeout=90)) as connection:
            connection.request(method, f"/api{path}", None if body is None else json.dumps(body), headers)
            answer = connection.getresponse()
            kind, text = answer.headers.get_content_type(), answer.read().decode()
        return answer.status, kind, json.loads(text) if kind == "application/json" else text

    def look(self, route: str) -> Any:
        return self.fetch(route)[2]

    def note(self, route: str, body: Any = None, case: str = "", **options: Any) -> Any:
        status, kind, content = self.fetch(route, body, **options)
        start = f"{route} ({case}) {status}" if case else f"{route} {status}"
        shape = {"<model>": content[self.names["model"]]} if route == "GET /models" else content
        self.lines |= {f"{start} {line}" for line in (f"type {kind}", *fields(shape))}
        return content
