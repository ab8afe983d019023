"""The settings that our pages need from any server: ``idm-explore``, ``idm-explore lab`` and Binder's."""

import zmq
from traitlets.config import Config

MAX_MESSAGE_BYTES = 128 * 2**20  # tornado silently drops a larger upload; its default is 10 MB


def pages() -> Config:
    """Voilà's template and extensions, and encrypted traffic with the kernels."""
    return Config(
        VoilaConfiguration={
            "template": "idm-explore",
            "allow_template_override": "NO",
            "allow_theme_override": "NO",
            # The user's other JupyterLab extensions would slow the page and might use the network.
            "extension_allowlist": [
                "@jupyter-widgets/jupyterlab-manager",
                "@voila-dashboards/widgets-manager8",
                "anywidget",
                "jupyterlab_pygments",
            ],
        },
        MappingKernelManager={"transport_encryption": "auto" if zmq.has("curve") else "disabled"},
    )


def jupyter_server() -> Config:
    """A Jupyter server that runs JupyterLab and, as an extension, Voilà, without using the network."""
    config = pages()
    config.ServerApp.tornado_settings = {
        # Otherwise Voilà asks a content delivery network for MathJax, though it has its own.
        "mathjax_url": None,
        "mathjax_config": None,
        "websocket_max_message_size": MAX_MESSAGE_BYTES,
    }
    config.LabApp.update(
        news_url=None,
        check_for_updates_class="jupyterlab.NeverCheckForUpdate",
        extension_manager="readonly",
    )
    return config
