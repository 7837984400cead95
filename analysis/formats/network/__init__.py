"""Networks in GraphML and as edge lists."""

from .reader import read_edge_list, read_graphml

__all__ = ["read_edge_list", "read_graphml"]
