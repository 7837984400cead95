"""Finding a system's structure function from observations of it."""

from .learning import learn
from .monitoring import reconstruct
from .questions import Suggestion
from .result import Reconstruction
from .writing import write_log

__all__ = ["Reconstruction", "Suggestion", "learn", "reconstruct", "write_log"]
