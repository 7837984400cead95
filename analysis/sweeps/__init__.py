"""Many scenarios or many models, on any executor or Dask cluster."""

from .executors import Outcome, executor_for, outcomes
from .models import sweep_models
from .scenarios import sweep

__all__ = ["Outcome", "executor_for", "outcomes", "sweep", "sweep_models"]
