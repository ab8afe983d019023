"""The ``idm-explore`` command.

A command is a module with ``add_arguments(parser)`` and ``run(arguments)``. It imports what is slow
inside ``run``, so that help and usage errors come at once, and raises `InputError` for bad input.
"""

import argparse
import io
import sys
from collections.abc import Sequence

from idm_explore import __version__
from idm_explore.cli import answers, dashboard, incidence, lab, quiz, reconcile, reproduce
from idm_explore.model.errors import InputError

COMMANDS = {
    "lab": lab,
    "answers": answers,
    "quiz": quiz,
    "incidence": incidence,
    "reconcile": reconcile,
    "reproduce": reproduce,
}
INTERRUPTED = 130  # the shell's status for a command ended by Ctrl-C


def build_parser() -> argparse.ArgumentParser:
    """The command line; ``run`` in the parsed arguments is the command to call."""
    parser = argparse.ArgumentParser(
        prog="idm-explore",
        description="Explore the illness-death model of chronic disease in your browser.",
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    dashboard.add_arguments(parser)
    dashboard.add_room_arguments(parser)
    parser.set_defaults(run=dashboard.run, port=None, no_browser=False)
    commands = parser.add_subparsers(title="commands", description="Without one, the dashboard opens.")
    for name, module in COMMANDS.items():
        command = commands.add_parser(name, help=module.__doc__, description=module.__doc__)
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line and return the exit status."""
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):  # redirected on Windows, they would have no γ and no m₀
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    arguments = build_parser().parse_args(argv)
    try:
        return arguments.run(arguments)
    except InputError as error:
        print(f"idm-explore: {error}", file=sys.stderr)
        return 1
    except MemoryError:
        print(
            "idm-explore: There is not enough memory. Close other programs, or use a smaller table.",
            file=sys.stderr,
        )
        return 1
    except KeyboardInterrupt:
        return INTERRUPTED
