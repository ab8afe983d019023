"""Settings for Voilà as an extension of a Jupyter server, which is how Binder and JupyterHub run it."""

from idm_explore.server.settings import jupyter_server

c = get_config()  # noqa: F821
c.merge(jupyter_server())

# Each page load starts a kernel that may outlive its tab. End it two minutes after the tab was last connected.
c.ServerApp.kernel_manager_class = "idm_explore.server.kernels.PatientKernels"
c.MappingKernelManager.cull_idle_timeout = 120
c.MappingKernelManager.cull_interval = 30
c.MappingKernelManager.cull_connected = False
