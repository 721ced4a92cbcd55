import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from fairviz.samples import download


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append(self.path)
        content = self.server.files.get(self.path)
        if content is None:
            self.send_error(404)
        elif content == "stall":
            self.server.finished.wait(5)
        else:
            self.send_response(200)
            self.end_headers()
            self.wfile.write(content)

    def log_message(self, *arguments):
        pass


@pytest.fixture
def server(monkeypatch, tmp_path):
    """A loopback server in place of the real host, and an empty cache in place of the user's."""
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.files, server.requests, server.finished = {}, [], threading.Event()
        thread = threading.Thread(target=server.serve_forever, args=(0.01,))
        thread.start()
        monkeypatch.setattr(download, "HOST", f"http://127.0.0.1:{server.server_port}/")
        monkeypatch.setattr(download, "cache_folder", lambda: tmp_path / "cache")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.delenv("FAIRVIZ_DATA", raising=False)
        yield server
        server.finished.set()
        server.shutdown()
        thread.join()
