"""How systems and vector families show themselves in Jupyter."""

from __future__ import annotations

from contextlib import suppress

from mdd.errors import Error

from ..system import System
from ..vectors import VectorFamily
from . import detail_layout, details, layout, page, pictures
from .findings import Findings, examine
from .request import Request
from .section import Section

_PATIENCE = 2  # seconds; nobody asked for an analysis
_VECTORS_SHOWN = 10


def system_html(system: System) -> str:
    found: Findings = {"name": system.name}
    hasty, drawn = pictures.impatient(system, _PATIENCE), []
    with suppress(Error):
        for part, work in examine(hasty, Request(frozenset({"probabilities"}), {}), found):
            if part in ("levels", "probabilities"):
                work()
    with suppress(Error):
        if "limits" not in found and (picture := pictures.drawing_if_quick(system, _PATIENCE)):
            drawn = [Section("Diagram", pictures=[picture])]
    heading = layout.heading(found)
    return page.fragment(heading.title, [heading, *layout.probabilities(found), *drawn])


def family_html(family: VectorFamily) -> str:
    entry = {"count": family.count(), **details.listed_vectors(family, _VECTORS_SHOWN)}
    states = {each.name: each.states for each in family.system.components}
    section = detail_layout.vectors(family.kind.capitalize(), family.kind, entry, states)
    return page.fragment(section.title, [section])
