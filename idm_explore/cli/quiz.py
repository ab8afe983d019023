"""Write the exercises, in variants, as Moodle XML and as a QTI package."""

import argparse
import sys
from pathlib import Path

from idm_explore.cli.output import write
from idm_explore.model.errors import InputError

_ENDINGS = {"moodle": ".xml", "qti": ".zip"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("lessons", nargs="*", type=int, metavar="LESSON", help="their numbers (default: all)")
    add("--variants", "-n", type=int, default=5, metavar="N", help="of each numeric exercise (default: 5)")
    add("--seed", type=int, default=0, help="another number gives other variants")
    add("--format", choices=_ENDINGS, help="only this one (default: both)")
    add(
        "--output",
        "-o",
        type=Path,
        default=Path("quiz"),
        metavar="NAME",
        help="writes NAME.xml and NAME.zip (default: quiz)",
    )


def run(arguments: argparse.Namespace) -> int:
    from idm_explore.course import quiz
    from idm_explore.course.lessons import LESSONS, lesson

    if arguments.variants < 1:
        raise InputError(f"--variants is {arguments.variants}. Give 1 or more.")
    chosen = [lesson(number) for number in dict.fromkeys(arguments.lessons)] or LESSONS
    groups = quiz.groups(chosen, arguments.variants, arguments.seed)
    name = str(arguments.output).removesuffix(".xml").removesuffix(".zip")
    paths = {
        Path(name + ending): kind for kind, ending in _ENDINGS.items() if arguments.format in (None, kind)
    }
    writers = {"moodle": quiz.moodle, "qti": quiz.qti}
    write({path: writers[kind](groups) for path, kind in paths.items()})
    fewer = [
        f"{name} has {len(forms)}" for name, forms in groups.items() if 1 < len(forms) < arguments.variants
    ]
    print(
        f"Wrote {sum(map(len, groups.values()))} questions to {' and '.join(map(str, paths))}.",
        file=sys.stderr,
    )
    if fewer:
        print(f"Some have fewer variants than asked: {', '.join(fewer)}.", file=sys.stderr)
    return 0
