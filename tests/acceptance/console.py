"""A bridge with its console, and the ways to reach that."""

import contextlib
import http.client
import http.server
import json
import socket
import threading

from home import Site

from parts import Simulator, eventually, free_port, is_listening

INGRESS_ADDRESS = "127.0.0.2"
INGRESS_PATH = "/api/hassio_ingress/tOkEn"

# As Home Assistant's: it opens the bare address, and tells a page that asks the path after /app/<slug>.
PANEL = f"""<!doctype html><link rel=icon href=data:,><iframe src="{INGRESS_PATH}/"></iframe><script>
    const route = {{path: location.pathname.replace(/^.app.[^/]*/, "")}};
    const tell = () => frames[0].postMessage({{type: "home-assistant/properties", narrow: false, route}}, "*");
    onmessage = ({{data}}) => data.type == "home-assistant/subscribe-properties" && tell();</script>"""


class Ingress(http.server.ThreadingHTTPServer):
    """Stands in for Home Assistant's: it takes its prefix off, keeps Host, and comes from an address of its own."""

    class Handler(http.server.BaseHTTPRequestHandler):
        def forward(self):
            if self.path.startswith("/app/"):
                self.send_response(200)
                self.end_headers()
                return self.wfile.write(PANEL.encode())
            if not self.path.startswith(INGRESS_PATH + "/"):
                self.server.strays.append(self.path)
                return self.send_error(404)
            if self.server.has_expired:
                self.send_response(401)
                self.end_headers()
                return self.wfile.write(b"401: Unauthorized")
            headers = {**self.headers, "X-Forwarded-Host": self.headers["Host"], "X-Ingress-Path": INGRESS_PATH}
            body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
            bridge = http.client.HTTPConnection("127.0.0.1", self.server.target, source_address=(INGRESS_ADDRESS, 0))
            with contextlib.closing(bridge), contextlib.suppress(OSError):
                bridge.request(self.command, self.path.removeprefix(INGRESS_PATH), body, headers)
                answer = bridge.getresponse()
                self.send_response(answer.status)
                for name, value in answer.getheaders():
                    if name != "Transfer-Encoding":
                        self.send_header(name, value.split(";")[0] if name == "Content-Type" else value)
                self.end_headers()
                self.wfile.write(answer.read())

        do_GET = do_POST = do_PUT = do_DELETE = forward

        def log_message(self, *_):
            pass

    def __init__(self, target):
        super().__init__(("127.0.0.1", 0), self.Handler)
        self.target, self.strays, self.has_expired = target, [], False
        self.url = f"http://home.example:{self.server_port}{INGRESS_PATH}/"
        threading.Thread(target=self.serve_forever).start()

    def close(self):
        self.shutdown()
        self.server_close()


class OtherSite(http.server.ThreadingHTTPServer):
    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(200)
            self.end_headers()
            self.wfile.write(b"<!doctype html><p>Another site</p>")

    def __init__(self):
        super().__init__(("127.0.0.1", 0), self.Handler)
        threading.Thread(target=self.serve_forever).start()

    def close(self):
        self.shutdown()
        self.server_close()


class Console(Site):
    def __init__(self, folder, displays, behind_ingress=False, **web):
        super().__init__(folder, displays, "attic")
        self.port = free_port()
        self.web = {"listen": f"127.0.0.1:{self.port}", **web}
        self.url = f"http://127.0.0.1:{self.port}/"
        if behind_ingress:
            self.web["trusted_proxy"] = INGRESS_ADDRESS
            self.ingress = self.own(Ingress(self.port))
            self.url = self.ingress.url

    def __enter__(self):
        super().__enter__()
        self.start(web=self.web)
        # A bridge that is stopped this way must end cleanly, which under the sanitizers also means without a leak.
        self.callback(lambda: eventually(self.bridge.stop, 0, patience=0))
        eventually(lambda: is_listening(self.port))
        for id in self.displays:
            eventually(lambda id=id: self.watcher.last[f"dell2mqtt/{id}/firmware"] not in ("", "None"))
        return self

    def request(self, method, path, body=None, **headers):
        """Gives the response, with `text` for its body."""
        with contextlib.closing(http.client.HTTPConnection("127.0.0.1", self.port, timeout=90)) as connection:
            body = json.dumps(body) if isinstance(body, dict) else body
            connection.request(method, path, body, {name.replace("_", "-"): value for name, value in headers.items()})
            response = connection.getresponse()
            response.text = response.read().decode()
            return response

    def api(self, path, body=None, **headers):
        return json.loads(self.request("GET" if body is None else "POST", "/api/" + path, body, **headers).text)

    def raw(self, request):
        with socket.create_connection(("127.0.0.1", self.port)) as connection:
            connection.sendall(request)
            return connection.makefile("rb").read()

    def commands(self, display):
        """How many have had their result."""
        return self.api(f"displays/{display}/frames")["health"]["commands"]


@contextlib.contextmanager
def building(folder, count):
    """Rooms from 1 up, with a projector in the first half and a monitor in the rest. `fleets` are their simulators."""
    with contextlib.ExitStack() as stack:
        options = ("--tcp", "0", "--count", str(count // 2), "--quiet", "--warm-up", "1", "--cool-down", "1")
        fleets = {
            model: stack.enter_context(contextlib.closing(Simulator(model, *options))) for model in ("1609wx", "p5524q")
        }
        ports = [(model, port) for model, fleet in fleets.items() for port in fleet.ports]
        displays = {
            f"room_{n}": {"model": model, "port": port, "poll": {}, "area": f"Floor {n // 20}"}
            | {"groups": ["all", f"floor_{n // 20}"]}
            for n, (model, port) in enumerate(ports, 1)
        }
        with Console(folder, displays) as console:
            console.fleets = fleets
            yield console
