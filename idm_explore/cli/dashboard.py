"""The default command: serve the dashboard and the lessons on this computer."""

import argparse
import errno
import os
import socket
import sys
import threading
import webbrowser

from idm_explore.cli.resources import DASHBOARD, NOTEBOOKS, prefer_own_jupyter_data
from idm_explore.maths.errors import InputError

HOST = "127.0.0.1"
DEFAULT_PORTS = range(8866, 8886)
ANY_PORT = 0
HIGHEST_PORT = 65535


def add_arguments(parser: argparse.ArgumentParser) -> None:
    # Without defaults here, an option counts both before and after the name of a command.
    parser.add_argument(
        "--port",
        default=argparse.SUPPRESS,
        type=port_number,
        help=f"port on {HOST}, or 0 for any free one (default: the first free one from {DEFAULT_PORTS[0]})",
    )
    parser.add_argument(
        "--no-browser",
        action="store_true",
        default=argparse.SUPPRESS,
        help="print the address without opening it",
    )


def run(arguments: argparse.Namespace) -> int:
    """Serve the dashboard until Ctrl-C."""
    with listen(arguments.port) as listener:
        url = f"http://{HOST}:{listener.getsockname()[1]}/"

        def announce() -> None:
            print(f"The explorer is at {url}\nPress Ctrl-C to stop it.", flush=True)
            if not arguments.no_browser:
                # Some browsers block their caller until they are closed.
                threading.Thread(target=open_browser, args=[url], daemon=True).start()

        prefer_own_jupyter_data()
        skip_iri_grammar()
        from idm_explore.cli.server import serve

        serve(NOTEBOOKS / DASHBOARD, listener, on_ready=announce)
    return 0


def port_number(text: str) -> int:
    if not (text.isdecimal() and int(text) <= HIGHEST_PORT):
        raise argparse.ArgumentTypeError(
            f"{text!r} is not a port; give a whole number from 0 to {HIGHEST_PORT}"
        )
    return int(text)


def listen(port: int | None) -> socket.socket:
    """A socket listening on exactly `port`, or on the first free default port if that is None."""
    for candidate in [*DEFAULT_PORTS, ANY_PORT] if port is None else [port]:
        try:
            return socket.create_server((HOST, candidate))
        except OSError as error:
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
