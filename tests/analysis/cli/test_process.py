"""What only a process of its own can show."""

import os
import pty
import re
import select
import signal
import subprocess
import sys
import threading
from pathlib import Path

import pytest

MDD = sys.executable, "-m", "mdd.analysis.cli"
SERVICE = *MDD, "analyze", "--example", "service"
TREE = Path(__file__).parents[3] / "examples" / "cooling.xml"
HEAVY = {
    "matplotlib",
    "networkx",
    "pandas",
    "rich",
    "scipy",
    "jinja2",
    "graphviz",
    "multiprocessing",
}


@pytest.fixture(autouse=True)
def _away_from_the_checkout(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("flags", [[], ["--json"]])
def test_probabilities_of_a_fault_tree_import_nothing_heavy(flags):
    words = "analyze", TREE, "--only", "probabilities", *flags
    done = subprocess.run(
        [sys.executable, "-v", *MDD[1:], *words],
        capture_output=True,
        text=True,
        check=True,
    )
    imported = set(re.findall(r"^import '([\w.]+)'", done.stderr, re.MULTILINE))
    assert "mdd._kernel" in imported
    assert not imported & HEAVY
    assert ("mdd.analysis.report.render.terminal" in imported) == (not flags)


def test_numpy_waits_until_the_command_has_set_up_the_process():
    code = "import sys, mdd.analysis.cli; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


@pytest.mark.parametrize(
    "words", [SERVICE, (*SERVICE, "--json"), (*SERVICE, "--report", "p.html"), (*MDD, "--help")]
)
def test_a_closed_pipe_ends_quietly(words):
    reading, writing = os.pipe()
    os.close(reading)
    done = subprocess.run(words, stdout=writing, stderr=subprocess.PIPE, check=False)
    os.close(writing)
    assert (done.returncode, done.stderr) == (0, b"")
    assert os.path.exists("p.html") == ("p.html" in words)


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="there is no /dev/full")
def test_a_full_disk_is_an_error():
    with open("/dev/full", "wb") as full:
        done = subprocess.run(SERVICE, stdout=full, stderr=subprocess.PIPE, text=True, check=False)
    assert done.returncode == 2
    assert done.stderr == "mdd: error: cannot write the results: No space left on device\n"


def test_a_terminal_that_lacks_a_letter_gets_its_code():
    Path("t.csv").write_text("čerpadlo,system\n0,0\n1,1\n", encoding="utf-8")
    environment = os.environ | {"PYTHONIOENCODING": "ascii"}
    assert rb"\u010derpadlo" in subprocess.check_output([*MDD, "analyze", "t.csv"], env=environment)


def test_long_work_shows_progress_in_a_terminal_and_stops_at_ctrl_c():
    os.mkfifo("m.toml")  # reading it waits for ever
    screen, terminal = pty.openpty()
    environment = {"TERM": "xterm", "PATH": os.environ["PATH"]}
    with subprocess.Popen(
        [*MDD, "analyze", "m.toml"], stdout=subprocess.PIPE, stderr=terminal, env=environment
    ) as process:
        os.close(terminal)
        watchdog = threading.Timer(120, process.kill)  # reading the screen then fails
        watchdog.daemon = True
        watchdog.start()
        shown = b""
        while b"reading" not in shown:
            shown += os.read(screen, 1000)
        with open("m.toml", "wb"):  # returns once the command has the file open
            # Python misses a signal that comes just before a call blocks, so let the spinner turn.
            while select.select([screen], [], [], 0)[0]:
                shown += os.read(screen, 1000)
            turns = shown.count(b"reading")
            while shown.count(b"reading") < turns + 3:
                shown += os.read(screen, 1000)
            process.send_signal(signal.SIGINT)
            while b"mdd: interrupted" not in shown:
                shown += os.read(screen, 1000)
        assert (process.wait(), process.stdout.read()) == (130, b"")
        watchdog.cancel()
    os.close(screen)
    assert b"Traceback" not in shown
