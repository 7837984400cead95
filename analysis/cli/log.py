"""Write the log that monitoring a monotone system would give: every row of it, or a sample."""

from __future__ import annotations

import argparse
import os

from mdd.errors import InputError

from ..reconstruction import write_log
from ..report.figures import counted
from ..system import System
from . import console, options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("-o", "--output", required=True, metavar="LOG", help="a .csv or .tsv file")
    add("--sample", type=options.positive_whole, metavar="N", help="write only so many rows")
    add("--seed", type=int, default=0, metavar="N", help="for the sample (0)")
    add("--repairs", action="store_true", help="list repairs instead of failures")
    options.add_model(parser)
    options.add_limits(parser)


def run(arguments: argparse.Namespace) -> int:
    path = arguments.output
    options.check_output(path, *arguments.files, arguments.components)
    if os.path.splitext(path)[1].lower() not in (".csv", ".tsv"):
        raise InputError(f"{path}: the name of a log must end in .csv or .tsv")
    models = options.models(arguments)
    if len(models) > 1:
        raise InputError(f"there are {len(models)} tops; choose one with --top")
    with console.progress(f"writing {path}"):
        system = System(models[0], **options.limits(arguments))
        rows = write_log(
            system, path, sample=arguments.sample, seed=arguments.seed, repairs=arguments.repairs
        )
    console.tell(f"wrote {counted(rows, 'row')} to {path}")
    return console.DONE
