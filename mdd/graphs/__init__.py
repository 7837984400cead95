"""Diagrams of a graph's properties, built link by link along a frontier."""

from .diagrams import connected, maximum_flow
from .graph import Graph, Link

__all__ = ["Graph", "Link", "connected", "maximum_flow"]
