"""Write the exercises, in variants, as Moodle XML and as a QTI package."""

import argparse
import re
import sys
from pathlib import Path

from idm_explore.cli.dashboard import DEFAULT_PORTS, HOST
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
    add(
        "--dashboard",
        type=dashboard_address,
        default=f"http://{HOST}:{DEFAULT_PORTS[0]}/",
        metavar="URL",
        help="where questions that need an explorer link to (default: %(default)s, each student's own computer)",
    )


def dashboard_address(text: str) -> str:
    if not re.fullmatch(r"https?://[^\s/?#]+[^\s?#]*", text):
        raise argparse.ArgumentTypeError(
            f"{text!r} is not the address of a dashboard; give it from http:// or https:// on, "
            "and leave out a token and all else from the ? or # on"
        )
    return text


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
    write({path: writers[kind](groups, arguments.dashboard) for path, kind in paths.items()})
    fewer = [
        f"{name} has {len(forms)}" for name, forms in groups.items() if 1 < len(forms) < arguments.variants
    ]
    print(
        f"Wrote {sum(map(len, groups.values()))} questions to {' and '.join(map(str, paths))}.",
        file=sys.stderr,
    )
    if fewer:
        print(f"Some have fewer variants than asked: {'; '.join(fewer)}.", file=sys.stderr)
    return 0
