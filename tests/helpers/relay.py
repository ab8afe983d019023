"""A relay on loopback between a browser and our server, whose network can fail."""

import contextlib
import socket
import threading
import time
from urllib.parse import urlsplit


class Relay:
    """While ``losing`` is "up", "down" or "both", websocket data in that direction vanish. ``cut`` ends the gap.

    During a `gap`, nothing passes at all. The next ``deaf`` websockets open, but carry nothing to the server.
    """

    def __init__(self, url):
        self.target, self.losing, self.sockets = ("127.0.0.1", urlsplit(url).port), "", []
        self.away, self.deaf = "", 0
        self.listener = socket.create_server(("127.0.0.1", 0))
        self.url = f"http://127.0.0.1:{self.listener.getsockname()[1]}/"
        self.accepting = threading.Thread(target=self._accept, daemon=True)
        self.accepting.start()

    def cut(self):
        """Drop every connection, as the end of a real gap does, and pass all data again."""
        sockets, self.sockets = self.sockets, []
        for each in sockets:
            with contextlib.suppress(OSError):
                each.shutdown(socket.SHUT_RDWR)
            each.close()
        self.losing = ""

    @contextlib.contextmanager
    def gap(self, how):
        """Drop every connection. Until the block ends, new ones are "refused", or stay "unanswered"."""
        self.away = how
        self.cut()
        try:
            yield
        finally:
            self.away = ""

    def __enter__(self):
        return self

    def __exit__(self, *_):
        with contextlib.suppress(OSError):
            self.listener.shutdown(socket.SHUT_RDWR)  # or the waiting thread would accept one more
        self.accepting.join(5)
        self.listener.close()
        self.cut()

    def _accept(self):
        with contextlib.suppress(OSError):
            while True:
                browser = self.listener.accept()[0]
                if self.away == "refused":
                    browser.close()
                    continue
                while self.away:
                    time.sleep(0.05)
                server, upgraded = socket.create_connection(self.target), threading.Event()
                self.sockets.extend([browser, server])
                for ends in (browser, server, "up"), (server, browser, "down"):
                    threading.Thread(target=self._pass, args=(*ends, upgraded), daemon=True).start()

    def _pass(self, source, sink, direction, upgraded):
        deaf = False
        with contextlib.suppress(OSError):
            while data := source.recv(65536):
                if not (upgraded.is_set() and (deaf or self.losing in (direction, "both"))):
                    sink.sendall(data)
                if self.deaf and direction == "up" and b"/channels?" in data:
                    deaf, self.deaf = True, self.deaf - 1
                if data.startswith(b"HTTP/1.1 101"):
                    upgraded.set()
            sink.shutdown(socket.SHUT_WR)


def without_jupyters_retry(page):
    """Drop the timer of 10 to 30 seconds after which Jupyter would connect again, so that no test needs a clock."""
    page.add_init_script(
        """const later = setTimeout;
        window.setTimeout = (call, delay, event, ...more) => {
            window.retryDropped ||= event instanceof Event && delay >= 10000;
            return event instanceof Event && delay >= 10000 ? 0 : later(call, delay, event, ...more);
        };"""
    )
