"""Diagrams for people and for other programs: drawings, graphs and JSON."""

from .labelled import Labelled

__all__ = ["Labelled"]
