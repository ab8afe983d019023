"""An installed Firefox, driven through Mozilla's Marionette. Playwright drives only a build of its own."""

import json
import shutil
import socket
import subprocess
from contextlib import contextmanager

from helpers.programs import PATIENCE
from helpers.watching import eventually

NO_FIREFOX = "Firefox was not found: install Debian's firefox-esr."


def find_firefox():
    return shutil.which("firefox-esr")


@contextmanager
def run_firefox(profile):
    """Give the driver of a headless Firefox that reaches only this computer, and keeps its files in ``profile``."""
    from marionette_driver.marionette import Marionette  # slow to import, and only one test needs it

    with socket.socket() as dead_end:
        dead_end.bind(("127.0.0.1", 0))  # it never listens, and is the proxy for every address but loopback
        preferences = {
            "marionette.port": 0,
            "network.proxy.type": 1,
            "network.proxy.socks": "127.0.0.1",
            "network.proxy.socks_port": dead_end.getsockname()[1],
            "network.proxy.socks5_remote_dns": True,
            "network.proxy.failover_direct": False,
            "network.proxy.allow_bypass": False,
            "network.dns.disabled": True,
            "network.trr.mode": 5,  # nor does it look up names over HTTPS
            "network.connectivity-service.enabled": False,
            "network.captive-portal-service.enabled": False,
        }
        lines = [f'user_pref("{name}", {json.dumps(value)});\n' for name, value in preferences.items()]
        (profile / "user.js").write_text("".join(lines))
        command = [find_firefox(), "--headless", "--marionette", "--no-remote", "--profile", profile]
        with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
            try:
                port = profile / "MarionetteActivePort"
                assert eventually(lambda: port.exists() and port.read_text())
                driver = Marionette("127.0.0.1", port=int(port.read_text()))
                driver.start_session()
                try:
                    driver.timeout.implicit = PATIENCE
                    yield driver
                finally:
                    driver.delete_session()
            finally:
                process.terminate()
