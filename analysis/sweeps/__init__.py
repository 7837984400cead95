"""Many scenarios or many models, on any executor or Dask cluster."""

from .executors import executor_for
from .models import sweep_models
from .scenarios import sweep
from .tasks import Outcome, outcomes

__all__ = ["Outcome", "executor_for", "outcomes", "sweep", "sweep_models"]
