"""Copy the course to a folder, and open it in JupyterLab."""

import argparse
import logging
import secrets
from pathlib import Path

from idm_explore.cli import dashboard
from idm_explore.model.errors import InputError
from idm_explore.server.resources import DASHBOARD, NOTEBOOKS, course_notebooks, prefer_own_jupyter_data

# A setting for any of these classes would otherwise put other files in the course folder's place.
_CONTENTS = (
    "ContentsManager",
    "FileContentsManager",
    "AsyncFileContentsManager",
    "LargeFileManager",
    "AsyncLargeFileManager",
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "folder",
        nargs="?",
        default="idm-course",
        type=Path,
        metavar="FOLDER",
        help="where your copy lives; no file in it is ever replaced (default: %(default)s)",
    )
    dashboard.add_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    """Serve JupyterLab until Ctrl-C."""
    for name, default in dashboard.ROOM.items():
        if getattr(arguments, name) != default:
            raise InputError(
                f"--{name.replace('_', '-')} is for the dashboard. JupyterLab runs any code, so it serves "
                "this computer only, always with a token. Leave the option out."
            )
    with dashboard.listen(arguments.port) as listener:
        port = listener.getsockname()[1]
    folder, lessons = arguments.folder.expanduser().absolute(), course_notebooks()
    names = [*lessons, DASHBOARD]
    copied = copy_missing(names, folder)
    print(
        f"The course is in {folder} (notebooks copied: {copied}; kept as they were: {len(names) - copied})."
    )
    prefer_own_jupyter_data()
    dashboard.skip_iri_grammar()
    serve(folder, lessons[0], port, open_browser=not arguments.no_browser)
    return 0


def copy_missing(names: list[str], folder: Path) -> int:
    """Copy those of our notebooks that `folder` lacks, and return how many they were."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file. Name a folder for the course.")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        return sum(_create(folder / name, (NOTEBOOKS / name).read_bytes()) for name in names)
    except OSError as error:
        raise InputError(
            f"The course cannot be copied to {folder} ({error.strerror}). Name another folder."
        ) from None


def _create(path: Path, content: bytes) -> bool:
    try:
        file = path.open("xb")
    except FileExistsError:
        return False
    try:
        with file:
            file.write(content)
    except BaseException:
        path.unlink()  # half a notebook would pass for the student's own next time
        raise
    return True


def serve(folder: Path, notebook: str, port: int, open_browser: bool) -> None:
    """Run JupyterLab on `folder`, with `notebook` open."""
    from jupyterlab.labapp import LabApp

    from idm_explore.server.settings import jupyter_server

    token, start = secrets.token_hex(24), f"/lab/tree/{notebook}"
    # As arguments, these win over the user's own Jupyter settings.
    options = {
        "ServerApp.ip": dashboard.HOST,
        "ServerApp.port": port,
        "ServerApp.port_retries": 0,
        "ServerApp.base_url": "/",
        "ServerApp.root_dir": folder,
        "ServerApp.preferred_dir": "",
        "ServerApp.contents_manager_class": "jupyter_server.services.contents.largefilemanager.AsyncLargeFileManager",
        **{f"{each}.root_dir": folder for each in _CONTENTS},
        **{f"{each}.preferred_dir": "" for each in _CONTENTS},
        "ServerApp.allow_root": True,
        "ServerApp.answer_yes": True,
        "ServerApp.log_level": "ERROR",
        "ServerApp.open_browser": open_browser,
        "LabApp.log_level": "ERROR",
        "LabApp.open_browser": open_browser,
        "LabApp.default_url": start,
        "IdentityProvider.token": token,
        "ServerApp.token": token,  # the old name, which Jupyter still reads and warns about if it is unset
    }
    server = LabApp.initialize_server(
        [f"--{name}={value}" for name, value in options.items()], config=jupyter_server()
    )
    # Jupyter logs its own greeting and farewell as critical.
    server.log.addFilter(lambda record: record.levelno < logging.CRITICAL)
    url = f"http://{dashboard.HOST}:{port}{start}?token={token}"
    server.io_loop.add_callback(print, f"JupyterLab is at {url}\nPress Ctrl-C to stop it.", flush=True)
    server.start()
