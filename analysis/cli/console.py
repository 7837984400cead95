"""Results go to standard output; warnings, errors and progress go to standard error."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import TextIO

from mdd.errors import InputError, LimitError
from mdd.text import printable

DONE, BAD_INPUT, LIMIT_REACHED, INTERRUPTED = 0, 2, 3, 130
_PATIENCE = 1.0  # seconds of work before progress is shown


def show(text: str, end: str = "\n") -> None:
    """Print results."""
    try:
        _write(sys.stdout, text + end)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"cannot write the results: {error.strerror or error}") from None


def show_json(results: object) -> None:
    from ..report.strict_json import dumps

    show(dumps(results))


def tell(message: str) -> None:
    """Say something that is not a result."""
    with suppress(OSError):
        _write(sys.stderr, "\n".join(map(printable, f"mdd: {message}".split("\n"))) + "\n")


def warn(message: str) -> None:
    tell(f"warning: {message}")


def fail(error: BaseException) -> int:
    """Report an error, and give the exit status that it calls for."""
    if isinstance(error, KeyboardInterrupt):
        tell("interrupted")
        return INTERRUPTED
    if isinstance(error, LimitError | MemoryError):
        tell(f"limit reached: {str(error) or 'the memory has run out'}")
        return LIMIT_REACHED
    tell(f"error: {error}")
    return BAD_INPUT


def width() -> int:
    with suppress(OSError):
        return min(os.get_terminal_size().columns or 100, 100)
    return 100


@contextmanager
def progress(task: str) -> Iterator[None]:
    """Show a spinner while the block runs, if that takes long and someone is watching."""
    if sys.stderr is None or not sys.stderr.isatty():
        yield
        return
    import threading

    with ExitStack() as stack:
        timer = threading.Timer(_PATIENCE, _start_spinner, (printable(task), stack))
        timer.daemon = True
        timer.start()
        try:
            yield
        finally:
            timer.cancel()
            timer.join()


def _start_spinner(task: str, stack: ExitStack) -> None:
    import signal

    # Ctrl-C wakes only the thread that it lands on. The spinner's own thread inherits this mask.
    signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})

    from rich.console import Console
    from rich.progress import Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

    columns = SpinnerColumn(), TextColumn("{task.description}", markup=False), TimeElapsedColumn()
    bar = Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False)
    bar.add_task(task)
    bar.tasks[0].start_time = bar.get_time() - _PATIENCE
    stack.enter_context(bar)


def _write(stream: TextIO | None, text: str) -> None:
    if stream is None:
        raise BrokenPipeError
    encoding = getattr(stream, "encoding", None) or "utf-8"
    stream.write(text.encode(encoding, "backslashreplace").decode(encoding))
    stream.flush()
