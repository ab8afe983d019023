"""Writing a command's results."""

import sys
from collections.abc import Mapping
from pathlib import Path

from idm_explore.model.errors import InputError


def write(files: Mapping[Path | None, str | bytes]) -> None:
    """Write all files or none: each goes to a draft beside it first. None stands for standard output."""
    drafts = {path: path.with_name(f".{path.name}.draft") for path in files if path and path.name}
    try:
        for path in filter(None, files):
            if path.is_dir():
                raise IsADirectoryError(0, "it is a folder")
            content = files[path]
            drafts[path].write_bytes(content.encode() if isinstance(content, str) else content)
        for path, draft in drafts.items():
            draft.replace(path)
    except OSError as error:
        for draft in filter(Path.exists, drafts.values()):
            draft.unlink()
        raise InputError(f"{path} cannot be written ({error.strerror}). Choose another place.") from None
    sys.stdout.write(str(files.get(None, "")))
