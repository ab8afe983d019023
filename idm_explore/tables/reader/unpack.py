"""A script that turns a workbook on standard input into its pickled sheets on standard output.

It runs in a process of its own because a damaged workbook can make the library abort, which would take the
user's kernel with it. Its argument is the most cells to return; beyond that it returns their number.
"""

from __future__ import annotations

import contextlib
import io
import pickle
import sys
from collections.abc import Sequence

_MEMORY = 4 * 2**30  # bytes


def unpack(content: bytes, most: int) -> dict[str, Sequence[Sequence[object]]] | int:
    from python_calamine import CalamineWorkbook

    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    sheets: dict[str, Sequence[Sequence[object]]] = {}
    cells = 0
    for name in book.sheet_names:
        sheet = book.get_sheet_by_name(name)
        last_row, last_column = sheet.end or (0, 0)
        cells += (last_row + 1) * (last_column + 1)
        if cells > most:
            return cells
        sheets[name] = sheet.to_python(skip_empty_area=False)
    return sheets


if __name__ == "__main__":
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        with contextlib.suppress(ValueError, OSError):  # not every system allows it
            resource.setrlimit(resource.RLIMIT_AS, (_MEMORY, _MEMORY))
    pickle.dump(unpack(sys.stdin.buffer.read(), int(sys.argv[1])), sys.stdout.buffer)
