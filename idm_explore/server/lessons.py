"""A lecturer's own notebooks, as lessons. The server only reads them: their code runs in each page's kernel."""

import base64
import json
import mimetypes
import re
import warnings
from html import unescape
from pathlib import Path
from unicodedata import normalize
from urllib.parse import unquote

import nbformat
from nbconvert.filters.markdown_mistune import InvalidNotebook, IPythonRenderer, MarkdownWithMath
from nbformat import NotebookNode

from idm_explore.model.errors import InputError
from idm_explore.server.answers import cells_with_answers
from idm_explore.server.resources import DASHBOARD, NOTEBOOKS, course_notebooks

_HEADING = re.compile(r"<h(\d)[^>]*>(.*?)</h\1>", re.DOTALL)
_IMAGE = re.compile(r"""(<img\s[^>]*?(?<=\s)src=)("[^"]*"|'[^']*')""")


def lessons_in(folder: Path) -> dict[str, Path]:
    """Return the notebooks directly in `folder`, by the name in their address. "week 2" precedes "week 10"."""
    remedy = "Give --lessons the folder that holds your notebooks."
    try:
        folder = folder.expanduser().absolute()
        paths = [path for path in folder.iterdir() if path.suffix == ".ipynb" and not path.is_dir()]
    except OSError as error:
        raise InputError(f"{folder} cannot be opened as a folder ({error.strerror}). {remedy}") from None
    paths = [path for path in paths if not path.name.startswith(".") and path.name != DASHBOARD]
    if not paths:
        raise InputError(f"{folder} has no lesson (.ipynb); subfolders are not searched. {remedy}")
    paths.sort(key=lambda path: re.sub(r"\d+", lambda digits: digits[0].zfill(20), path.stem.casefold()))
    return {spelt(path.name): path for path in paths}


def spelt(name: str) -> str:
    """Return a file's name with each accent joined to its letter. macOS may store them apart."""
    return normalize("NFC", name)


def menu(own: dict[str, Path]) -> list[tuple[str, str, bool]]:
    """Return each lesson's name, its title, and whether it is new to the course. All of `own` are checked.

    A lecturer's copy of a shipped lesson takes that lesson's place.
    """
    shipped = course_notebooks()
    entries = [(name, read(path).metadata.title, True) for name, path in own.items() if name not in shipped]
    return entries + [(name, read(own.get(name, NOTEBOOKS / name)).metadata.title, False) for name in shipped]


def read(path: Path) -> NotebookNode:
    """Return a notebook as a lesson for our kernel, or say why it is none. Voilà would hang on a damaged one."""
    try:
        notebook = _parsed(path)
        text = "".join(_html(cell) for cell in notebook.cells if cell.cell_type == "markdown")
    except InputError as error:
        raise InputError(f"{path} cannot be served. {error} Or move it out of the folder.") from None
    heading = unescape(re.sub("<[^>]*>", "", found[2])) if (found := _HEADING.search(text)) else ""
    notebook.metadata = nbformat.from_dict(
        {
            "title": notebook.metadata.get("title", "").strip() or heading.strip() or path.stem,
            "kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"},
            "is_lesson": True,
        }
    )
    for cell in cells_with_answers(notebook.cells):
        cell.metadata.page_only = True
    return notebook


def _parsed(path: Path) -> NotebookNode:
    if re.search("[\ud800-\udfff]", path.name):
        raise InputError("Its name has bytes that are no letters. Rename it.")
    try:
        content = path.read_bytes()
    except OSError as error:
        raise InputError(
            f"It cannot be read ({error.strerror}). Check that it opens in JupyterLab."
        ) from None
    try:
        with warnings.catch_warnings(action="ignore"):  # about cells' ids, which are mended on the way
            notebook = nbformat.convert(nbformat.reader.reads(json.dumps(json.loads(content))), 4)
            nbformat.validate(notebook, relax_add_props=True)
    except Exception as error:  # what nbformat raises depends on the damage
        cause = str(error).partition("\n")[0]
        raise InputError(
            f"It is damaged or is no notebook ({cause:.100}). Save it again from JupyterLab."
        ) from None
    language = str(notebook.metadata.get("kernelspec", {}).get("language", "python"))
    if not language.lower().startswith("python"):
        raise InputError(f"It is written in {language}, and only Python is run. Give it a Python kernel.")
    if not any(cell.source.strip() for cell in notebook.cells):
        raise InputError("It is empty. Write its text and save it.")
    return notebook


def _html(cell: NotebookNode) -> str:
    renderer = IPythonRenderer(escape=False, exclude_anchor_links=True, attachments=cell.get("attachments"))
    try:
        return MarkdownWithMath(renderer=renderer).render(cell.source)
    except InvalidNotebook as error:
        raise InputError(f"A pasted image is lost ({error}). Paste it into its cell again.") from None


def with_images(html: str, folder: Path) -> str:
    """Put the images that a lesson's text shows from within `folder` into its page, since no route serves a file."""

    def embedded(image: re.Match[str]) -> str:
        source = unquote(unescape(image[2][1:-1]))
        try:
            path = (folder / source).resolve()
            kind = mimetypes.guess_type(path)[0] or ""
            if kind.startswith("image/") and path.is_relative_to(folder.resolve()):
                return f'{image[1]}"data:{kind};base64,{base64.b64encode(path.read_bytes()).decode()}"'
        except (OSError, ValueError, RuntimeError):  # it is no file here, but a web address, say
            pass
        return image[0]

    return _IMAGE.sub(embedded, html)
