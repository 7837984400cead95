"""A survey in a pool of processes, or on a Dask cluster."""

import time
from collections.abc import Generator
from functools import partial

from mdd.support.limits import Limits, deadline, time_left

from ..measures.findings.inquiry import Findings, Inquiry
from ..model.model import Model
from ..sweeps import executor_for, outcomes
from ..system import System
from . import topics
from .survey import Survey, SystemOptions, Watcher, attempt


def run_elsewhere(
    survey: Survey, watcher: Watcher, jobs: int | None, scheduler: str | None
) -> Generator[int]:
    """As `Survey.run`."""
    settings, models, findings = survey.settings.copy(), survey.models, survey.findings
    if jobs := jobs and min(jobs, max(len(models), 1)):  # the processes share this machine
        whole = Limits.of()
        settings["memory_limit"] = settings["memory_limit"] or whole.memory // jobs
        settings["threads"] = settings["threads"] or max(whole.threads // jobs, 1)
    with executor_for(jobs, scheduler) as executor:
        blanks = [(model, findings[place]) for place, model in models.items()]
        share = time_left() * min((jobs or len(blanks)) / max(len(blanks), 1), 1)
        work = partial(_examine, settings=settings, share=share, end=time.time() + time_left())
        replies = outcomes(work, blanks, executor)
        for number, (place, model) in enumerate(models.items(), 1):
            with watcher.progress(f"{model.name} ({number} of {len(models)})"):
                reply = next(replies)
            if reply.error:
                findings[place] = findings[place].stopped_by(reply.error, "worker")
            else:
                findings[place] = reply.result()
            yield place


def _examine(
    blank: tuple[Model, Findings], settings: SystemOptions, share: float, end: float
) -> Findings:
    """`end` is the deadline by the wall clock, which processes and machines have in common."""
    model, found = blank
    inquiry = Inquiry(System(model, **settings), found)
    with deadline(min(share, end - time.time())):
        for task in topics.tasks(inquiry):
            attempt(inquiry, task)
    return inquiry.found
