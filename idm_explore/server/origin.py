"""The process that kernels are forked from. It answers each line of a kernel's arguments and folder with its id."""

import gc
import json
import os
import signal
import sys

import ipywidgets
from ipykernel.kernelapp import IPKernelApp

import idm_explore.course  # noqa: F401
from idm_explore.explorers import OVERVIEW


def main() -> None:
    OVERVIEW.compute(OVERVIEW.start({}))  # loads the parts of scipy that a page needs
    gc.freeze()  # or the first collection in each kernel would copy every shared page
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # an ended kernel leaves nothing to collect
    for line in sys.stdin:
        if pid := os.fork():
            print(pid, flush=True)
        else:
            _be_a_kernel(*json.loads(line))
            return
    os.killpg(0, signal.SIGKILL)  # the server has died


def _be_a_kernel(arguments: list[str], folder: str) -> None:
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    os.chdir(folder)
    # 1 is no parent to watch: the origin ends the kernel if the server dies.
    kernel = IPKernelApp.instance(parent_handle=1)
    kernel.initialize(arguments)
    ipywidgets.register_comm_target()  # on import there was no kernel to register with
    kernel.start()


if __name__ == "__main__":
    main()
