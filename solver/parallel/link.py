"""Messages between two processes, with no thread and no call that blocks."""

import pickle
import selectors
import socket
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

LENGTH_BYTES = 8
BUFFER_BYTES = 4 * 2**20


class Link:
    def __init__(self, end: socket.socket) -> None:
        self.socket = end
        end.setblocking(False)
        with suppress(OSError):
            end.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, BUFFER_BYTES)
        self.unsent = bytearray()
        self.is_open = True
        self._unread = bytearray()

    def send(self, message: object) -> None:
        content = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
        self.unsent += len(content).to_bytes(LENGTH_BYTES) + content
        self.flush()

    def flush(self) -> None:
        try:
            while self.unsent:
                # Where it exists, the flag spares a program that has not ignored SIGPIPE.
                del self.unsent[: self.socket.send(self.unsent, getattr(socket, "MSG_NOSIGNAL", 0))]
        except BlockingIOError:
            pass
        except ConnectionError:
            self.unsent.clear()  # `receive` finds the end, after what was sent before it

    def receive(self) -> list[Any]:
        """The messages that have arrived whole."""
        try:
            while chunk := self.socket.recv(2**16):
                self._unread += chunk
            self.is_open = False
        except BlockingIOError:
            pass
        except ConnectionError:
            self.is_open = False
        messages = []
        while len(self._unread) >= (end := LENGTH_BYTES + int.from_bytes(self._unread[:LENGTH_BYTES])):
            messages.append(pickle.loads(self._unread[LENGTH_BYTES:end]))
            del self._unread[:end]
        return messages


def wait_for_any(links: Iterable[Link], seconds: float) -> None:
    """Until one can be read, or can take more of what it has to send."""
    with selectors.PollSelector() as selector:
        for link in links:
            if link.is_open:
                selector.register(
                    link.socket, selectors.EVENT_READ | (selectors.EVENT_WRITE * bool(link.unsent))
                )
        selector.select(seconds)
