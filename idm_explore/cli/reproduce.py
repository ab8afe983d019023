"""Recompute the published results, and print them beside the printed figures."""

import argparse

from idm_explore.reproduction import RESULTS, checked_name, reproduce


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "results", nargs="*", metavar="RESULT", help=f"any of {', '.join(RESULTS)} (default: all)"
    )


def run(arguments: argparse.Namespace) -> int:
    """Print each comparison. The status is 1 if a figure leaves its tolerance."""
    outside = []
    for name in [checked_name(name) for name in arguments.results or RESULTS]:
        table = reproduce(name)
        print(table, end="\n\n\n", flush=True)
        outside += [f"{name}: {row}" for row, ok in zip(table.quantity, table.within, strict=True) if not ok]
    if outside:
        print("\n  ".join(["Outside the tolerance:", *outside]))
        return 1
    print("No figure leaves its tolerance.")
    return 0
