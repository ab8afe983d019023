"""The settings that our pages need from any server: ``idm-explore``, ``idm-explore lab`` and Binder's."""

import mimetypes
from asyncio import Future
from types import CodeType
from typing import ClassVar

import jinja2
import zmq
from ipykernel.kernelspec import get_kernel_dict
from jinja2.bccache import Bucket
from jupyter_client.manager import KernelManager
from jupyter_server.services.kernels.connection.channels import ZMQChannelsWebsocketConnection
from jupyter_server.services.kernels.kernelmanager import MappingKernelManager
from nbconvert import HTMLExporter
from traitlets.config import Config
from voila.exporter import VoilaExporter

LOADING = 300  # seconds that a page may take to load, since a whole class may arrive at once
MAX_MESSAGE_BYTES = 128 * 2**20  # tornado silently drops a larger upload; its default is 10 MB


def pages() -> Config:
    """Voilà's template, extensions and patience, and encrypted traffic with the kernels where all parts can do it."""
    mimetypes.init()  # first, or Windows's registry, which may call a script plain text, would win
    mimetypes.add_type("text/javascript", ".js")
    mimetypes.add_type("text/css", ".css")
    _share_compiled_templates()
    config = Config(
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
        Voila={"kernel_websocket_connection_class": _Prompt},
        ServerApp={"kernel_websocket_connection_class": _Prompt},
        # By default a cell whose output is four seconds late is shown empty, without a word.
        VoilaExecutor={"startup_timeout": LOADING, "iopub_timeout": LOADING, "raise_on_iopub_timeout": True},
    )
    if _can_encrypt():
        config.MappingKernelManager.transport_encryption = "auto"
    return config


def _can_encrypt() -> bool:
    """Our kernel's description claims encryption, which holds only if the server, client and kernel all know it."""
    known = all(hasattr(each, "transport_encryption") for each in (KernelManager, MappingKernelManager))
    return known and zmq.has("curve") and "supported_encryption" in get_kernel_dict()["metadata"]


class _Prompt(ZMQChannelsWebsocketConnection):
    """Sends at once. TCP would hold an answer back for up to 40 ms, behind the "busy" that goes before it."""

    def connect(self) -> Future[None] | None:
        self.websocket_handler.set_nodelay(True)
        return super().connect()


class _Compiled(jinja2.BytecodeCache):
    kept: ClassVar[dict[str, CodeType | None]] = {}

    def load_bytecode(self, bucket: Bucket) -> None:
        bucket.code = self.kept.get(bucket.key + bucket.checksum)

    def dump_bytecode(self, bucket: Bucket) -> None:
        self.kept[bucket.key + bucket.checksum] = bucket.code


def _share_compiled_templates() -> None:
    """Voilà makes a new exporter for each page, which would compile the templates again, for half a second."""

    def environment(exporter: HTMLExporter) -> jinja2.Environment:
        made = HTMLExporter._create_environment(exporter)
        made.bytecode_cache = _Compiled()
        return made

    VoilaExporter._create_environment = environment


def _with_bundled_mathjax(page_config: dict[str, object], **_: object) -> dict[str, object]:
    """Voilà uses its own MathJax only if both are None. Set for the whole server, they break Notebook 7."""
    return page_config | {"fullMathjaxUrl": None, "mathjaxConfig": None}


def jupyter_server() -> Config:
    """A Jupyter server that runs JupyterLab and, as an extension, Voilà, without using the network."""
    config = pages()
    config.ServerApp.tornado_settings = {"websocket_max_message_size": MAX_MESSAGE_BYTES}
    config.VoilaConfiguration.page_config_hook = _with_bundled_mathjax
    config.LabApp.update(
        news_url=None,
        check_for_updates_class="jupyterlab.NeverCheckForUpdate",
        extension_manager="readonly",
    )
    return config
