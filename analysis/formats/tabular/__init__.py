"""Tables as people save them: the one reader and the one writer."""

from .reader import TableSource, read_table
from .table import Column, Dialect, Table
from .writer import write_table

__all__ = ["Column", "Dialect", "Table", "TableSource", "read_table", "write_table"]
