"""A Graphviz graph that can be made into a picture where Graphviz is not installed."""

import os
import subprocess
import sys
from typing import overload

import graphviz

from ...errors import Error, unknown_name
from ...support.files import FilePath, atomic_write

# In a process of its own, a long layout can be interrupted and the library's complaints about
# the machine's font settings stay out of sight.
_LAY_OUT = """
import sys, pygraphviz
form, engine = sys.argv[1:]
graph = pygraphviz.AGraph(string=sys.stdin.buffer.read().decode())
if form == "png" and not graph.graph_attr.get("dpi"):
    graph.graph_attr["dpi"] = 144
sys.stdout.buffer.write(graph.draw(format=form, prog=engine))
"""


class Picture(graphviz.Digraph):  # type: ignore[misc]
    """A `graphviz.Digraph` that is laid out by pygraphviz, and so needs no ``dot`` program."""

    @overload
    def pipe(
        self,
        format: str | None = None,
        *,
        engine: str | None = None,
        encoding: None = None,
        **_: object,
    ) -> bytes: ...

    @overload
    def pipe(
        self, format: str | None = None, *, engine: str | None = None, encoding: str, **_: object
    ) -> str: ...

    def pipe(
        self,
        format: str | None = None,
        *,
        engine: str | None = None,
        encoding: str | None = None,
        **_: object,
    ) -> str | bytes:
        """The picture in a format such as svg, png or pdf: bytes, or text given an `encoding`."""
        format = format or self.format
        if format not in graphviz.FORMATS:
            raise unknown_name("picture format", format, graphviz.FORMATS)
        command = [sys.executable, "-P", "-c", _LAY_OUT, format, engine or self.engine]
        done: subprocess.CompletedProcess[bytes] = subprocess.run(
            command, input=self.source.encode(), capture_output=True, check=False
        )
        if done.returncode:
            cause = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
            raise Error(f"Graphviz could not make a picture in the format {format!r}: {cause}")
        return done.stdout if encoding is None else done.stdout.decode(encoding)

    def render(
        self,
        filename: FilePath | None = None,
        directory: FilePath | None = None,
        view: bool = False,
        cleanup: bool = False,
        format: str | None = None,
        *,
        outfile: FilePath | None = None,
        engine: str | None = None,
        **_: object,
    ) -> str:
        """Write the picture to `outfile`, or beside its source as graphviz does; gives the path."""
        if outfile is None:
            source = self.save(filename, directory=directory)
            outfile = f"{source}.{format or self.format}"
            if cleanup:
                os.remove(source)
        data = self.pipe(format or os.path.splitext(outfile)[1][1:].lower(), engine=engine)
        with atomic_write(outfile) as file:
            file.write(data)
        if view:
            graphviz.view(outfile)
        return os.fspath(outfile)
