"""Getting a compiled system to each worker once."""

import hashlib
import os
import pickle
import tempfile
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import NamedTuple, cast

from mdd.errors import InputError

from ..system import System
from .tasks import Executor, is_dask

# Each thread has its own copy, since a system compiles what it lacks.
_unpacked = threading.local()


class OutOfReachError(Exception):
    """The worker does not share our files, and needs the content itself."""


class Parcel(NamedTuple):
    """A pickled system, or the path of a file that holds it."""

    digest: str
    content: bytes | None = None
    path: str = ""

    @classmethod
    def of(cls, system: System) -> Parcel:
        try:
            content = pickle.dumps(system, pickle.HIGHEST_PROTOCOL)
        except (pickle.PicklingError, AttributeError, TypeError) as error:
            raise InputError(f"a sweep needs a system that can be pickled: {error}") from None
        return cls(hashlib.sha256(content).hexdigest(), content)

    @contextmanager
    def sent_to(self, executor: Executor | None) -> Iterator[Parcel]:
        """Something light to pass to tasks, which they get as a parcel."""
        if executor is None:
            try:
                yield self
            finally:
                vars(_unpacked).clear()
        elif is_dask(executor):
            # Unlike scattered data, the result of a task is made again if its worker is lost.
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Sending large graph")
                future = executor.submit(Parcel, self.digest, self.content, pure=False)
            yield cast(Parcel, future)  # Dask puts the result in its place
        else:
            with tempfile.TemporaryDirectory(prefix="mdd-") as folder:
                with open(path := os.path.join(folder, "system"), "wb") as file:
                    file.write(self.content or b"")
                yield Parcel(self.digest, path=path)

    def opened(self) -> System:
        """The system, which this worker keeps until it is sent another."""
        system: System = vars(_unpacked).get(self.digest) or pickle.loads(self._content())
        vars(_unpacked).clear()
        vars(_unpacked)[self.digest] = system
        return system

    def _content(self) -> bytes:
        if self.content is not None:
            return self.content
        with suppress(OSError), open(self.path, "rb") as file:
            if hashlib.sha256(content := file.read()).hexdigest() == self.digest:
                return content
        raise OutOfReachError
