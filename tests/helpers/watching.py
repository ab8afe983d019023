"""Asking a running server, and watching its processes."""

import os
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
    return psutil.Process(server.process.pid).children(recursive=True)
