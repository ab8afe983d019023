"""A fixture that fails the test that leaves a socket open.

Left to itself, Python warns of such a socket only when it collects it, which may be during any later test.
"""

import socket
import sys
import time

import pytest

_watched = []  # a list of the sockets that the running test has made, if one is running


def _note(event, arguments):
    if event == "socket.__new__" and _watched and isinstance(arguments[0], socket.socket):
        _watched[-1].append(arguments[0])


sys.addaudithook(_note)


@pytest.fixture(autouse=True)
def no_socket_is_left_open():
    """Fixtures of a wider scope are set up before this one, so their sockets are their own affair."""
    _watched.append(made := [])
    yield
    _watched.pop()
    deadline = time.monotonic() + 2  # for threads that are just closing theirs
    while (left := [each for each in made if each.fileno() != -1]) and time.monotonic() < deadline:
        time.sleep(0.05)
    described = [repr(each) for each in left]
    for each in left:
        each.close()
    assert not left, f"The test left sockets open: {described}"
