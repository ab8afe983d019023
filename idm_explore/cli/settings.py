"""The path in release 0.1 of `idm_explore.server.settings`."""

from idm_explore.server.settings import jupyter_server  # noqa: F401
