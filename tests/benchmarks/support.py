"""Cases for the runner's own tests. They run in other processes, so they live in a module."""

import sys
import time

from benchmarks.case import Settings
from benchmarks.runner import blank_record, run_cases


def records_of(*cases, **settings):
    records = [blank_record(case) for case in cases]
    finished = list(run_cases(cases, records, Settings(**{"repeats": 1, **settings})))
    assert sorted(map(id, finished)) == sorted(map(id, records))
    return records


def say(answer, trial):
    with trial.timed("work"):
        trial.answer("result", answer)


def say_the_time(trial):
    say(time.time_ns(), trial)


def hang_after_a_step(trial):
    say(1, trial)
    time.sleep(600)


def hoard(megabytes, seconds, trial):
    program = f"import time; hoard = b'x' * {megabytes}_000_000; time.sleep({seconds})"
    trial.command("work", [sys.executable, "-c", program])


def leave_a_child(pid_file, trial):
    program = (
        f"import os, time; open({str(pid_file)!r}, 'w').write(str(os.getpid())); time.sleep(600)"
    )
    trial.command("work", [sys.executable, "-c", program])


def import_late(trial):
    with trial.timed("work"):
        __import__("colorsys")


def crash(trial):
    raise ValueError("no luck")


def list_for_ever(trial):
    program = "print('count 7;', flush=True)\nwhile True: print('a set')"
    output = trial.command("work", [sys.executable, "-c", program], until=r"count \d+;")
    trial.answer("result", output.partition(";")[0])
