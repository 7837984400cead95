"""How systems and vector families show themselves in Jupyter."""

from contextlib import suppress
from functools import partial

from mdd.errors import Error

from ...measures.findings.inquiry import Findings, Inquiry, Task
from ...measures.findings.levels import levels_of
from ...measures.findings.outline import outline
from ...measures.findings.request import Request
from ...measures.findings.structure import monotonicity
from ...measures.findings.vectors import listed
from ...measures.logic.vectors import VectorFamily
from ...system import System
from ..plots import svg
from ..section import Section
from ..topics import levels
from ..topics.monotonicity import caveat
from ..topics.vectors import table
from ..wording import heading
from . import html

_PATIENCE = 2  # seconds; nobody asked for an analysis
_VECTORS_SHOWN = 10


def system_html(system: System) -> str:
    hasty, request = system.impatient(_PATIENCE), Request(frozenset({"probabilities"}))
    inquiry, extras = Inquiry(hasty, Findings(system.name, request)), []
    with suppress(Error):
        inquiry.attempt(Task("levels", partial(outline, hasty, request)))
        if hasty.has_probabilities and not inquiry.found.limits:
            inquiry.attempt(Task("probabilities", partial(levels_of, hasty)))
        if not inquiry.found.limits:
            extras.append(Section("Caution", notes=caveat(monotonicity(hasty))))
            if picture := svg.of_system(system, _PATIENCE):
                extras.append(Section("Diagram", pictures=[picture]))
    top = heading(inquiry.found)
    tables = (section._replace(pictures=()) for section in levels.sections(inquiry.found))
    return html.fragment(top.title, [top, *tables, *extras])


def family_html(family: VectorFamily) -> str:
    *_, vectors = listed(family, _VECTORS_SHOWN)
    states = {each.name: each.states for each in family.system.components}
    section = table(family.kind.capitalize(), vectors, states)
    notes = () if family.kind == "boundary states" else caveat(monotonicity(family.system))
    return html.fragment(section.title, [section, Section("Caution", notes=notes)])
