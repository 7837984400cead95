"""Diagrams of a graph's properties, built link by link along a frontier; or bounds on them."""

from .diagrams import Plan
from .graph import Link, Property, Topology

__all__ = ["Link", "Plan", "Property", "Topology"]
