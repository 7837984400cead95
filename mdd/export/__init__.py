"""Diagrams for people and for other programs: drawings, graphs, JSON and truth tables."""

from .labelled import Labelled

__all__ = ["Labelled"]
