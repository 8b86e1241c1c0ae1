"""A phone's signal, as a relay in front of the planner.

A browser's own offline mode can let a request through just after a reload.
"""

import threading
from contextlib import closing, contextmanager
from http.client import HTTPConnection
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer


class Relay(BaseHTTPRequestHandler):
    def relay(self):
        mast = self.server
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        if not mast.up:
            return
        with closing(HTTPConnection("127.0.0.1", mast.planner_port, timeout=10)) as planner:
            planner.request(self.command, self.path, body, dict(self.headers))
            answer = planner.getresponse()
            content = answer.read()
        if self.command == "POST" and mast.answers_to_lose:
            mast.answers_to_lose -= 1
            return
        self.send_response_only(answer.status)
        for header in answer.getheaders():
            self.send_header(*header)
        self.send_header("Connection", "close")
        self.end_headers()
        self.wfile.write(content)

    do_GET = do_POST = relay


@contextmanager
def mast(planner_port):
    """While it is not `up` nothing gets through. `answers_to_lose` presses arrive, and get no answer."""
    with ThreadingHTTPServer(("127.0.0.1", 0), Relay) as server:
        server.planner_port, server.up, server.answers_to_lose = planner_port, True, 0
        threading.Thread(target=server.serve_forever, args=[0.05]).start()
        try:
            yield server
        finally:
            server.shutdown()
