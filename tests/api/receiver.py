"""A receiver of webhooks, on loopback."""

import queue
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from standardwebhooks import Webhook


class Receiver(ThreadingHTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.answers = []  # each a status and headers; after these, 204
        self.interim = []  # statuses that come before each answer
        self.requests = queue.SimpleQueue()

    def __enter__(self):
        threading.Thread(target=self.serve_forever, args=[0.05]).start()
        return self

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()

    def next_message(self, webhook):
        path, headers, body = self.requests.get(timeout=60)
        assert self.url + path == webhook["url"]
        return Webhook(webhook["secret"]).verify(body, headers) | {"id": headers["webhook-id"]}


class Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        status, headers = self.server.answers.pop(0) if self.server.answers else (204, {})
        self.server.requests.put((self.path, dict(self.headers), body))
        for interim in self.server.interim:
            self.send_response_only(interim)
            self.send_header("Link", "</style.css>; rel=preload")
            self.end_headers()
        self.send_response(status)
        for header in headers.items():
            self.send_header(*header)
        self.end_headers()

    do_GET = do_POST

    def log_message(self, *_):
        pass
