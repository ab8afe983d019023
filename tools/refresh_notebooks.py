"""Run the lessons and store what a code host can show: printed results, figures, tasks and questions, but no widgets.

Usage: python tools/refresh_notebooks.py [NOTEBOOK ...]
"""

import sys
from pathlib import Path

import nbformat
from nbclient import NotebookClient

WIDGET = "application/vnd.jupyter.widget-view+json"
KERNEL = {"display_name": "Python 3", "language": "python", "name": "python3"}


def refresh(path: Path) -> None:
    notebook = nbformat.read(path, as_version=4)
    client = NotebookClient(notebook, kernel_name="python3", store_widget_state=False, coalesce_streams=True)
    client.execute(cwd=path.parent)
    for cell in notebook.cells:
        bundles = [output.get("data", {}) for output in cell.get("outputs", [])]
        live = any(WIDGET in data and "image/png" not in data for data in bundles)
        cell.metadata = {"tags": ["nbval-ignore-output"]} if live else {}
        for data in bundles:
            data.pop(WIDGET, None)
    title = notebook.cells[0].source.partition("\n")[0].lstrip("# ")
    notebook.metadata = {"kernelspec": KERNEL, "language_info": {"name": "python"}, "title": title}
    nbformat.write(notebook, path)


if __name__ == "__main__":
    for name in sys.argv[1:] or sorted(Path(__file__).parents[1].glob("notebooks/[0-9]*.ipynb")):
        refresh(Path(name))
