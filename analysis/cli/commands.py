"""From the words on the command line to an exit status.

Each command is a module with ``add_arguments(parser)`` and ``run(arguments) -> exit status``, and
is imported only when it is used. It parses, calls and prints; errors are handled here.
"""

import argparse
import sys
import warnings
from functools import partial
from importlib import import_module

import mdd

from . import console

COMMANDS = {
    "analyze": "find a model's probabilities, important components and minimal vectors",
    "diagnose": "find what has most likely failed, and what to check first",
    "allocate": "choose the options that give the most availability for the money",
    "reconstruct": "find a system's structure from a monitoring log",
    "attributes": "rank the attributes of a decision table",
    "export": "draw a model, or write it for another program",
}


def run_guarded(words: list[str]) -> int:
    most_digits = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(0)  # counts are exact, however long
    with warnings.catch_warnings():
        warnings.simplefilter("default", mdd.InputWarning)
        warnings.showwarning = lambda message, *_, **__: console.warn(str(message))
        try:
            status = _run(words)
            console.show("", end="")  # flushes what argparse printed
        except BrokenPipeError:
            return console.DONE  # the reader has all that it wanted
        except (mdd.Error, MemoryError, KeyboardInterrupt) as error:
            return console.fail(error)
        finally:
            sys.set_int_max_str_digits(most_digits)
    return status


def _run(words: list[str]) -> int:
    try:
        if not words or words[0] not in COMMANDS:
            _top_parser().parse_args(words[:1] or ["--help"])
        command = import_module(f".{words[0]}", __package__)
        parser = _parser(f"mdd {words[0]}", command.__doc__)
        command.add_arguments(parser)
        arguments = parser.parse_intermixed_args(words[1:])
    except SystemExit as stop:
        return console.BAD_INPUT if stop.code or not words else console.DONE
    return int(command.run(arguments))


def _top_parser() -> argparse.ArgumentParser:
    parser = _parser("mdd", "Exact reliability analysis of multi-state systems.")
    parser.epilog = "To begin, try: mdd analyze --example human-module"
    parser.add_argument("--version", action="version", version=f"mdd {mdd.__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, summary in COMMANDS.items():
        commands.add_parser(name, help=summary)
    return parser


def _parser(name: str, description: str | None) -> argparse.ArgumentParser:
    # Left to find the width itself, argparse imports shutil and three compression libraries.
    formatter = partial(argparse.HelpFormatter, width=console.width() - 2, max_help_position=28)
    return argparse.ArgumentParser(
        name, description=description, formatter_class=formatter, allow_abbrev=False
    )
