"""The default command: serve the dashboard and the lessons, to this computer or to a room."""

import argparse
import errno
import json
import os
import secrets
import socket
import sys
import tempfile
import threading
import webbrowser
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from ipaddress import IPv4Address
from pathlib import Path

from idm_explore.model.errors import InputError
from idm_explore.server.resources import DASHBOARD, NOTEBOOKS, prefer_own_jupyter_data

HOST = "127.0.0.1"
DEFAULT_PORTS = range(8866, 8886)
ANY_PORT = 0
HIGHEST_PORT = 65535
# A page takes up to twelve sockets. Windows's event loop holds 512 of them, and elsewhere ZeroMQ sets the limit.
MOST_PAGES = 36 if sys.platform == "win32" else 120
TOKEN_LETTERS = "abcdefghjkmnpqrstuvwxyz23456789"  # none that look alike on a projector
TOKEN_LENGTH = 12  # 59 bits
#: The dashboard's own options, by default.
ROOM = {
    "host": HOST,
    "token": False,
    "warm": 2,
    "max_pages": min(60, MOST_PAGES),
    "scenario": None,
    "lessons": None,
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    # Without defaults here, an option counts both before and after the name of a command.
    parser.add_argument(
        "--port",
        default=argparse.SUPPRESS,
        type=whole_number("a port", 0, HIGHEST_PORT),
        help=f"the port, or 0 for any free one (default: the first free one from {DEFAULT_PORTS[0]})",
    )
    parser.add_argument(
        "--no-browser",
        action="store_true",
        default=argparse.SUPPRESS,
        help="print the address without opening it",
    )


def add_room_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("serving the dashboard to a room").add_argument
    add(
        "--host",
        type=host_address,
        metavar="ADDRESS",
        help="an IPv4 address of this computer, or 0.0.0.0 for all; "
        "beyond loopback, visitors need a token (default: %(default)s)",
    )
    add("--token", action="store_true", help="make a random token and require it, even on loopback")
    add(
        "--warm",
        type=whole_number("a number of kernels", 0, MOST_PAGES),
        metavar="N",
        help="kernels to keep ready for the next pages (default: %(default)s)",
    )
    add(
        "--max-pages",
        type=whole_number("a number of pages", 1, MOST_PAGES),
        metavar="N",
        help="pages that may be open at once; further visitors are asked to wait (default: %(default)s)",
    )
    add("--scenario", type=Path, metavar="FILE", help="a saved scenario, from which every dashboard starts")
    add("--lessons", type=Path, metavar="FOLDER", help="also serve the notebooks in this folder as lessons")
    parser.set_defaults(**ROOM)


def run(arguments: argparse.Namespace) -> int:
    """Serve the dashboard until Ctrl-C."""
    with starting_from(arguments.scenario), listen(arguments.port, arguments.host) as listener:
        token = new_token(arguments.host, arguments.token)
        urls = addresses(arguments.host, listener.getsockname()[1], token)

        def announce() -> None:
            print("The explorer is at " + "\n             or at ".join(urls))
            if not IPv4Address(arguments.host).is_loopback:
                print("Anyone on your network who has this address can open it. Traffic is not encrypted.")
            print("Press Ctrl-C to stop it.", flush=True)
            if not arguments.no_browser:
                # Some browsers block their caller until they are closed.
                threading.Thread(target=open_browser, args=[urls[0]], daemon=True).start()

        prefer_own_jupyter_data()
        skip_iri_grammar()
        own = own_lessons(arguments.lessons) if arguments.lessons else {}
        from idm_explore.server.app import serve, settings

        config = settings(NOTEBOOKS / DASHBOARD, token, arguments.warm, arguments.max_pages, own)
        serve(config, listener, announce)
    return 0


def own_lessons(folder: Path) -> dict[str, Path]:
    """Check a lecturer's notebooks, say which will be served, and give the kernels the menu."""
    from idm_explore.server.lessons import lessons_in, menu
    from idm_explore.widgets.dashboard import LESSON_MENU

    own = lessons_in(folder)
    entries = menu(own)
    os.environ[LESSON_MENU] = json.dumps(entries)
    print(f"Lessons from {folder}:")
    for name, title, new in entries:
        if name in own:
            print(f"  {name}: {title}" + ("" if new else " (in place of the shipped one)"))
    return own


@contextmanager
def starting_from(path: Path | None) -> Iterator[None]:
    """Check a scenario file, and name a copy of it to the kernels, so that later edits cannot break a class."""
    if path is None:
        yield
        return
    from idm_explore.scenarios.saved import SCENARIO_FILE
    from idm_explore.widgets import Dashboard

    board = Dashboard(link="")
    board.load(path)
    with tempfile.TemporaryDirectory() as folder:
        os.environ[SCENARIO_FILE] = os.path.join(folder, "scenario.json")
        board.save(os.environ[SCENARIO_FILE])
        yield


def whole_number(what: str, low: int, high: int) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if not (text.isdecimal() and low <= int(text) <= high):
            raise argparse.ArgumentTypeError(
                f"{text!r} is not {what}; give a whole number from {low} to {high}"
            )
        return int(text)

    return parse


def host_address(text: str) -> str:
    try:
        return HOST if text == "localhost" else str(IPv4Address(text))
    except ValueError:
        raise argparse.ArgumentTypeError(
            f"{text!r} is not an IPv4 address; give one of this computer's, or 0.0.0.0 for all of them"
        ) from None


def new_token(host: str, asked: bool) -> str:
    """A random token, or an empty one if `host` is loopback and none was `asked` for."""
    if IPv4Address(host).is_loopback and not asked:
        return ""
    return "".join(secrets.choice(TOKEN_LETTERS) for _ in range(TOKEN_LENGTH))


def addresses(host: str, port: int, token: str) -> list[str]:
    """What visitors type to reach a server on `host`: for 0.0.0.0, an address on each network."""
    hosts = [host]
    if IPv4Address(host).is_unspecified:
        from jupyter_client.localinterfaces import public_ips

        hosts = list(public_ips()) or [HOST]
    return [f"http://{name}:{port}/" + (f"?token={token}" if token else "") for name in hosts]


def listen(port: int | None, host: str = HOST) -> socket.socket:
    """A socket listening on exactly `port`, or on the first free default port if that is None."""
    candidates = [*DEFAULT_PORTS, ANY_PORT] if port is None else [port]
    for candidate in candidates:
        try:
            return socket.create_server((host, candidate))
        except OSError as error:
            if error.errno == errno.EADDRNOTAVAIL:
                raise InputError(
                    f"{host} is not an address of this computer; give --host 0.0.0.0 for all that it has."
                ) from None
            reason = os.strerror(error.errno or errno.EINVAL).lower()
    raise InputError(
        f"cannot use port {candidate} ({reason}); choose another with --port, or leave --port out."
    )


def open_browser(url: str) -> None:
    if not webbrowser.open(url):
        print("No browser could be opened; paste the address into one.", flush=True)


def skip_iri_grammar() -> None:
    """Keep jsonschema from loading an optional IRI parser, which would more than double start-up time.

    Jupyter installs the parser, but neither notebooks nor kernel events have a field that needs it.
    """
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
