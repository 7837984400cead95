"""Results go to standard output; warnings, errors and progress go to standard error."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import TextIO
lazy import threading

lazy from rich.console import Console
lazy from rich.progress import Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

from mdd.errors import InputError, LimitError
from mdd.support import machine
lazy from mdd.support.text import printable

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
def progress(task: str | Callable[[], str]) -> Iterator[None]:
    """Show a spinner while the block runs, if that takes long and someone is watching."""
    if sys.stderr is None or not sys.stderr.isatty():
        yield
        return
    with ExitStack() as stack:
        timer = threading.Timer(_PATIENCE, _start_spinner, (_Status(task), stack))
        timer.daemon = True
        timer.start()
        try:
            yield
        finally:
            timer.cancel()
            timer.join()


class _Status:
    """Asked anew each time that the line is drawn."""

    def __init__(self, task: str | Callable[[], str]) -> None:
        self._task = task

    def __str__(self) -> str:
        return printable(self._task if isinstance(self._task, str) else self._task())


def _start_spinner(status: _Status, stack: ExitStack) -> None:
    machine.leave_interrupts_to_other_threads()

    columns = (
        SpinnerColumn(),
        TextColumn("{task.fields[status]}", markup=False),
        TimeElapsedColumn(),
    )
    bar = Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False)
    bar.add_task("", status=status)
    bar.tasks[0].start_time = bar.get_time() - _PATIENCE
    stack.enter_context(bar)


def _write(stream: TextIO | None, text: str) -> None:
    if stream is None:
        raise BrokenPipeError
    encoding = getattr(stream, "encoding", None) or "utf-8"
    stream.write(text.encode(encoding, "backslashreplace").decode(encoding))
    stream.flush()
