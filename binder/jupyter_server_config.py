"""Settings for Voilà as an extension of a Jupyter server, which is how Binder runs it."""

c = get_config()  # noqa: F821

c.VoilaConfiguration.template = "idm-explore"
c.ServerApp.tornado_settings = {
    # Otherwise Voilà asks a content delivery network for MathJax.
    "mathjax_url": None,
    "mathjax_config": None,
    # Otherwise an upload above 10 MB is lost without a word.
    "websocket_max_message_size": 128 * 2**20,
}

# Each page load starts a kernel that outlives its tab, and Binder guarantees only 1 GB.
c.MappingKernelManager.cull_idle_timeout = 300
c.MappingKernelManager.cull_interval = 30
c.MappingKernelManager.cull_connected = False
