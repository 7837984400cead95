"""Writing a model as one fault tree, in the part of Open-PSA that SCRAM reads as we do."""

from .fault_tree import check_components, write

__all__ = ["check_components", "write"]
