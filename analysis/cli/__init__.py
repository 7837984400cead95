"""The ``mdd`` command.

Each command is a module with ``add_arguments(parser)`` and ``run(arguments) -> exit status``, and
is imported only when it is used. It parses, calls and prints; errors are handled here.
"""

from __future__ import annotations

import argparse
import atexit
import gc
import os
import sys
import warnings
from collections.abc import Sequence
from functools import partial
from importlib import import_module

import mdd

from . import console

COMMANDS = {
    "analyze": "find a model's probabilities, important components and minimal vectors",
    "reconstruct": "find a system's structure from a monitoring log",
    "attributes": "rank the attributes of a decision table",
    "export": "draw a model, or write it for another program",
}


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command and give its exit status. Without `argv` it has the process to itself."""
    if argv is not None:
        return _run_guarded(list(argv))
    # Nothing here multiplies large matrices, and idle BLAS threads compete with the kernel's.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # A model is a great many objects that live to the end. Searching them for garbage, and freeing
    # them one by one at exit, would take longer than the analysis of most models.
    gc.freeze()
    gc.set_threshold(1_000_000, 100, 100)
    status = 1
    atexit.register(lambda: os._exit(status))
    status = _run_guarded(sys.argv[1:])
    return status


def _run_guarded(words: list[str]) -> int:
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
    return status


def _run(words: list[str]) -> int:
    try:
        if not words or words[0] not in COMMANDS:
            _top_parser().parse_args(words[:1] or ["--help"])
        command = import_module(f".{words[0]}", __name__)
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
