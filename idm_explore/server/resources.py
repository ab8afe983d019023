"""Where the notebooks, the page template and the kernel description are."""

import os
from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1]

# A wheel holds the notebooks inside the package; a checkout has them beside it.
NOTEBOOKS = PACKAGE / "notebooks" if (PACKAGE / "notebooks").is_dir() else PACKAGE.parent / "notebooks"
DASHBOARD = "dashboard.ipynb"

# Laid out as a Jupyter data folder. The template is under nbconvert/, which Voilà also searches,
# because Voilà would look for its own themes in the first voila/ folder on the path.
JUPYTER_DATA = PACKAGE / "server" / "jupyter"


def course_notebooks() -> list[str]:
    """The file names of the lessons, in order."""
    return sorted(path.name for path in NOTEBOOKS.glob("[0-9][0-9]-*.ipynb"))


def prefer_own_jupyter_data() -> None:
    """Put our template, ``python3`` kernel and JupyterLab page settings ahead of the user's own.

    The kernel's command is a bare ``python``, which Jupyter replaces by the running interpreter.
    """
    for variable in "JUPYTER_PATH", "JUPYTER_CONFIG_PATH":
        folders = [str(JUPYTER_DATA), os.environ.get(variable, "")]
        os.environ[variable] = os.pathsep.join(filter(None, folders))
