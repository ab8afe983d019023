"""Measure, and print a Markdown table: python benchmarks/run.py [library] [steps] [pages] [classroom].

Each part is a module whose ``rows()`` yields what was measured, the figures, the target, and whether it was met.
"""

import importlib
import os
import platform
import sys

PARTS = ("library", "steps", "pages", "classroom")

if __name__ == "__main__":
    if not set(sys.argv[1:]) <= set(PARTS):
        sys.exit(__doc__)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}\n")
    print("| What | Measured | Target | Met |\n|---|---|---|---|")
    for part in sys.argv[1:] or PARTS:
        for what, figures, target, met in importlib.import_module(part).rows():
            print(
                f"| {what} | {figures} | {target} | {'' if met is None else 'yes' if met else '**no**'} |",
                flush=True,
            )
