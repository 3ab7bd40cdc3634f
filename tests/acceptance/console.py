"""A bridge with its console, and the ways to reach that."""

import contextlib
import http.client
import http.server
import json
import threading

from home import Site

from parts import eventually, free_port, is_listening

INGRESS_ADDRESS = "127.0.0.2"
INGRESS_PATH = "/api/hassio_ingress/tOkEn"


class Ingress(http.server.ThreadingHTTPServer):
    """Stands in for Home Assistant's: it takes its prefix off, keeps Host, and comes from an address of its own."""

    class Handler(http.server.BaseHTTPRequestHandler):
        def forward(self):
            if not self.path.startswith(INGRESS_PATH + "/"):
                self.server.strays.append(self.path)
                return self.send_error(404)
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
        self.target, self.strays = target, []
        self.url = f"http://home.example:{self.server_port}{INGRESS_PATH}/"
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
