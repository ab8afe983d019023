"""Write the answer key of the course's exercises, as Markdown."""

import argparse
from pathlib import Path

from idm_explore.cli.output import write


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--output", "-o", type=Path, metavar="FILE", help="where to write (default: standard output)"
    )


def run(arguments: argparse.Namespace) -> int:
    """Compute every answer, then write the key."""
    from idm_explore.course.lessons import answer_key

    write({arguments.output: answer_key()})
    return 0
