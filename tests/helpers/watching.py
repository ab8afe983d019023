"""Asking a running server, and watching its processes."""

import os
import sys
import time
from contextlib import closing
from http.client import HTTPConnection
from urllib.parse import urlsplit

import psutil
import pytest

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and scripts")


def get(url, path="/", **headers):
    with closing(HTTPConnection(urlsplit(url).netloc, timeout=60)) as connection:
        connection.request("GET", path, headers=headers)
        response = connection.getresponse()
        return response.status, response.read().decode()


def eventually(condition, pause=0.1):
    for _ in range(round(60 / pause)):
        if condition():
            return True
        time.sleep(pause)
    return False


def kernels(server):
    """The server's kernels. On Linux they are the children of its one child."""
    parent = psutil.Process(server.process.pid)
    return (
        [each for child in parent.children() for each in child.children()]
        if sys.platform == "linux"
        else parent.children()
    )


def sockets_of(kernel):
    return " ".join(each.laddr for each in kernel.net_connections("unix"))


def process_of(server, kernel_id):
    return next(
        each for each in kernels(server) if kernel_id[:13] in " ".join([sockets_of(each), *each.cmdline()])
    )
