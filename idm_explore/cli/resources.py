"""Where the notebooks, the page template and the kernel description are."""

import os
from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1]

# A wheel holds the notebooks inside the package; a checkout has them beside it.
NOTEBOOKS = PACKAGE / "notebooks" if (PACKAGE / "notebooks").is_dir() else PACKAGE.parent / "notebooks"

# Laid out as a Jupyter data folder. The template is under nbconvert/, which Voilà also searches,
# because Voilà would look for its own themes in the first voila/ folder on the path.
JUPYTER_DATA = PACKAGE / "cli" / "jupyter"


def prefer_own_jupyter_data() -> None:
    """Put our template and our ``python3`` kernel ahead of any that the user has installed.

    The kernel's command is a bare ``python``, which Jupyter replaces by the running interpreter.
    """
    folders = [str(JUPYTER_DATA), os.environ.get("JUPYTER_PATH", "")]
    os.environ["JUPYTER_PATH"] = os.pathsep.join(filter(None, folders))
