"""A visitor without a browser, who speaks the widget protocol as the page does. Benchmarks use it too."""

import json
import re
from collections import namedtuple
from contextlib import suppress
from http.client import HTTPException
from urllib.error import HTTPError
from urllib.parse import urljoin
from urllib.request import HTTPCookieProcessor, ProxyHandler, Request, build_opener
from uuid import uuid4

import websocket
from jupyter_client.session import Session
from jupyter_server.services.kernels.connection.base import (
    deserialize_msg_from_ws_v1,
    serialize_msg_to_ws_v1,
)

Message = namedtuple("Message", "kind parent content")


class Visitor:
    """Opens the page at `url`. ``widgets`` holds the state of each widget, by its id."""

    def __init__(self, url, patience=60):
        self.url, self.patience, self.session = url, patience, Session()
        self.cookies = HTTPCookieProcessor()
        self.http = build_opener(ProxyHandler({}), self.cookies)
        with self.http.open(url, timeout=patience) as response:
            html = response.read().decode()
        assert "widget-view+json" in html, "The page came without its widget."
        self.kernel = re.search(r'"kernelId": "([\w-]+)"', html)[1]
        self.socket = websocket.create_connection(
            urljoin(url, f"/api/kernels/{self.kernel}/channels?session_id={uuid4()}").replace(
                "http", "ws", 1
            ),
            subprotocols=["v1.kernel.websocket.jupyter.org"],
            cookie="; ".join(f"{cookie.name}={cookie.value}" for cookie in self.cookies.cookiejar),
            timeout=patience,
            http_no_proxy=["*"],
        )
        self.widgets, self.heard, self.control = {}, [], uuid4().hex
        opening = {"comm_id": self.control, "target_name": "jupyter.widget.control", "data": {}}
        self.send("comm_open", opening, metadata={"version": "1.0.0"})
        self.refresh()
        self.number, self.page = (
            0,
            next((name for name, state in self.widgets.items() if "shown" in state), None),
        )

    def __enter__(self):
        return self

    def __exit__(self, *_):
        """Leave as a closing tab does."""
        self.socket.close()
        self.socket.shutdown()  # which close() leaves out if the server has gone
        with suppress(OSError, HTTPException):
            self.request("POST", f"/voila/api/shutdown/{self.kernel}")

    def request(self, method, path, body=None):
        """Return the status of a request made with this visitor's cookies."""
        xsrf = next(cookie.value for cookie in self.cookies.cookiejar if cookie.name == "_xsrf")
        request = Request(urljoin(self.url, path), body, {"X-XSRFToken": xsrf}, method=method)
        try:
            with self.http.open(request, timeout=self.patience) as response:
                return response.status
        except HTTPError as error:
            with error:
                return error.code

    def send(self, kind, content, channel="shell", metadata=None, buffers=()):
        message = self.session.msg(kind, content, metadata=metadata)
        parts = [
            self.session.pack(message[part]) for part in ("header", "parent_header", "metadata", "content")
        ]
        self.socket.send_binary(serialize_msg_to_ws_v1([*parts, *buffers], channel))
        return message["msg_id"]

    def tell(self, comm, buffers=(), **data):
        """Send a message to a widget, and listen until the kernel has dealt with it."""
        sent, self.heard = self.send("comm_msg", {"comm_id": comm, "data": data}, buffers=buffers), []
        while Message("status", sent, {"execution_state": "idle"}) not in self.heard[-1:]:
            frame = self.socket.recv()
            if not frame:
                raise ConnectionError("The server closed the connection.")
            header, parent, _, content = map(json.loads, deserialize_msg_from_ws_v1(frame)[1][:4])
            self.heard.append(Message(header["msg_type"], parent.get("msg_id"), content))
            update = content.get("data", {})
            if update.get("method") == "update_states":
                self.widgets = {name: model["state"] for name, model in update["states"].items()}
            elif update.get("method") in ("update", "echo_update"):
                self.widgets.setdefault(content["comm_id"], {}).update(update["state"])

    def refresh(self):
        """Ask the kernel for the state of all widgets."""
        self.tell(self.control, method="request_states")

    @property
    def slots(self):
        return self.widgets[self.page]["shown"]["slots"]

    def post(self, events, buffers=()):
        """Send events as the page does, and take in the answer."""
        shown, self.number = self.widgets[self.page]["shown"], self.number + 1
        message = {
            "view": self.control,
            "version": shown["version"],
            "asked": self.number,
            "number": self.number,
        }
        self.tell(self.page, buffers, method="custom", content=message | {"events": events})
        for answer in (each.content["data"]["content"] for each in self.heard if each.kind == "comm_msg"):
            shown.update(version=answer["version"], slots=self.slots | answer["slots"])

    def owner(self, name):
        """Return the owner of the first slot whose name ends so."""
        return next(slot for slot in self.slots if slot.endswith(name)).partition("-")[0]

    def move(self, name, value):
        """Set a control of the overview."""
        self.post([[self.owner(f"-set-{name}"), f"set:{name}", value]])

    def text(self, name):
        """Return the HTML of the first slot whose name ends so."""
        return next(html for slot, html in self.slots.items() if slot.endswith(name))
