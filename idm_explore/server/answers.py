"""Which cells of a lecturer's lesson would give its answers away under "Show the code". They are parsed, not run."""

import ast
from collections.abc import Sequence

from IPython.core.inputtransformer2 import TransformerManager
from nbformat import NotebookNode

TAG = "remove-input"  #: hides any cell's code, here as in Jupyter Book
_ASKING = frozenset({"Task", "Numeric", "Pick", "Mistake", "varied", "guide", "exercises"})
_DEFINITIONS = (
    ast.Assign,
    ast.AnnAssign,
    ast.AugAssign,
    ast.FunctionDef,
    ast.ClassDef,
    ast.Import,
    ast.ImportFrom,
)


class _Code:
    """The names that a cell sets and uses, and whether it does nothing but set them."""

    def __init__(self, cell: NotebookNode) -> None:
        self.cell, self.hidden = cell, TAG in cell.metadata.get("tags", ())
        try:
            self.tree = ast.parse(TransformerManager().transform_cell(cell.source))
        except (SyntaxError, ValueError):  # there is no telling what it holds
            self.tree, self.hidden = ast.parse(""), True
        self.only_sets = all(isinstance(each, _DEFINITIONS) for each in self.tree.body)
        self.sets: set[str] = set()
        self.uses: set[str] = set()
        for node in ast.walk(self.tree):
            if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Load):
                self.uses.add(node.id)
            elif isinstance(node, ast.Attribute) and node.attr in _ASKING:
                self.uses.add(node.attr)
        for statement in self.tree.body:
            if isinstance(statement, ast.FunctionDef | ast.ClassDef):
                self.sets.add(statement.name)
            elif isinstance(statement, ast.Assign | ast.AnnAssign | ast.AugAssign):
                for target in statement.targets if isinstance(statement, ast.Assign) else [statement.target]:
                    self.sets |= {node.id for node in ast.walk(target) if isinstance(node, ast.Name)}

    def other_names(self) -> set[str]:
        """What it imports tasks and questions as."""
        imported = [node for node in ast.walk(self.tree) if isinstance(node, ast.alias)]
        return {each.asname for each in imported if each.asname and each.name in _ASKING}


def cells_with_answers(cells: Sequence[NotebookNode]) -> list[NotebookNode]:
    """Return those that make tasks or questions, use what such a cell made, only prepare for one, or are tagged."""
    codes = [_Code(cell) for cell in cells if cell.cell_type == "code"]
    asking = set(_ASKING)
    for code in codes:
        asking |= code.other_names()
        if code.uses & asking:
            code.hidden = True
            asking |= code.sets
    for k, code in reversed(list(enumerate(codes))):
        users = [later for later in codes[k + 1 :] if later.uses & code.sets]
        if code.only_sets and users and all(each.hidden for each in users):
            code.hidden = True
    return [code.cell for code in codes if code.hidden]
