"""The views that Python and Jupyter ask objects for, by name, so that no object imports its own."""

from importlib import import_module

_VIEWS = {
    "system as HTML": (".report.render.notebook", "system_html"),
    "vectors as HTML": (".report.render.notebook", "family_html"),
    "importance as HTML": (".report.render.importance", "as_html"),
    "importance as text": (".report.render.importance", "as_text"),
}


def show(kind: str, subject: object) -> str:
    module, function = _VIEWS[kind]
    return str(getattr(import_module(module, __package__), function)(subject))
