"""Settings for Voilà as an extension of a Jupyter server, which is how Binder runs it."""

from idm_explore.server.settings import jupyter_server

c = get_config()  # noqa: F821
c.merge(jupyter_server())

# Each page load starts a kernel that outlives its tab, and Binder guarantees only 1 GB.
c.MappingKernelManager.cull_idle_timeout = 120
c.MappingKernelManager.cull_interval = 30
c.MappingKernelManager.cull_connected = False
