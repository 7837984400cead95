"""Questions for workers, which must be able to import them."""

import os
import time
import uuid
import warnings

import mdd


def who_answers(system, scenario):
    """Marks this copy of the system, and tells how much compiling the answer took."""
    before = system.statistics().get("steps", 0)
    availability = system.availability(2, scenario)
    copy = vars(system).setdefault("marks", {}).setdefault(os.getpid(), uuid.uuid4().hex)
    time.sleep(0.002)
    return os.getpid(), copy, system.statistics().get("steps", 0) - before, availability


def dies_once(flag, system, scenario):
    """Ends the worker that first gets the marked scenario, as the loss of its machine would."""
    if scenario["c0"][0] == 0.125 and not flag.exists():
        flag.write_text(str(os.getpid()))
        os._exit(1)
    return system.availability(2, scenario)


def warns(system):
    warnings.warn(f"{system.name} was adjusted", mdd.InputWarning, stacklevel=1)
    return system.name
