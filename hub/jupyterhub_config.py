"""JupyterHub's settings for the course. Add your own authenticator and spawner; the package must be installed here."""

import os
import shlex
from pathlib import Path

from idm_explore.server.resources import JUPYTER_DATA, NOTEBOOKS

c = get_config()  # noqa: F821

# Each student gets the notebooks in idm-course, where none is ever replaced, and starts on the dashboard.
copy = f"mkdir -p idm-course && cp -n {shlex.quote(str(NOTEBOOKS))}/*.ipynb idm-course/"
c.Spawner.cmd = ["sh", "-c", f'{copy}; exec jupyterhub-singleuser "$@"', "sh"]
c.Spawner.default_url = "/voila/render/idm-course/dashboard.ipynb"

# The page template, the kernel, and the server's settings from binder/. Students must be able to read both folders.
settings = Path(__file__).resolve().parents[1] / "binder"
c.Spawner.environment = {
    "JUPYTER_PATH": str(JUPYTER_DATA),
    "JUPYTER_CONFIG_PATH": os.pathsep.join([str(settings), str(JUPYTER_DATA)]),
}
c.Spawner.env_keep = ["PATH", "LANG", "LC_ALL"]
c.Spawner.http_timeout = 120  # seconds; a class that signs in together starts slowly
