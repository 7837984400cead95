"""What the last release promised, and the script that records it in released.json.

To pin a new release, run this file with that release's Python, from the root of its checkout.
"""

import contextlib
import csv
import inspect
import io
import json
import re
import shlex
import shutil
import tempfile
from functools import reduce
from pathlib import Path

import mdd
from mdd import analysis
from mdd.analysis.cli import main

RECORD = Path(__file__).with_name("released.json")
COMMANDS = ["analyze", "attributes", "export", "reconstruct"]
OPERATORS = re.compile(
    r"__(r?(add|sub|mul|and|or|xor)|invert|neg|[lg][te]|call|len|iter|contains|getitem|float)__"
)
FILES = {
    "steps.csv": "component,from,to,level,pump,valve\npump,2,1,2,2,1\nvalve,0,1,2,2,0\n",
    "states.csv": "pump,valve,system\n0,1,0\n1,1,1\n2,1,2\n",
    "saved.csv": "pump;valve;system\nlow;0;0\nlow;1;0\nhigh;0;0\nhigh;1;1\n",
    "last.csv": "system,a,b\n0,0,0\n1,0,1\n0,1,0\n1,1,1\n",
}
FEED = "examples/feed.csv --components examples/feed-components.csv"
PLANT = "examples/plant.toml"
COOLING = "examples/cooling.xml --mission-time 72"
BACKBONE = "examples/backbone.graphml --terminals"
QUESTIONS = [
    *(
        f"analyze {words} --json"
        for words in [
            f"{PLANT} --rows 50",
            f"{PLANT} --only structure,probabilities --stats --order p3,p2,p1,diesel,grid",
            f"{PLANT} --only importance --level 2 --measure all",
            f"{PLANT} --only importance --change 2:0+2:1 --measure birnbaum,cdri --exact",
            f"{PLANT} --only importance --change reaches:2 --step +1 --joint grid",
            f"{PLANT} --only importance --change drops --step all --measure birnbaum",
            f"{PLANT} --only importance --change drops-from:2 --step worst --measure birnbaum",
            f"{PLANT} --only probabilities --mtbf 1000 --threads 1 --memory-limit 1G",
            f"{PLANT} examples/station.toml --only probabilities --exact --time-limit 600",
            f"{FEED} --measure all --exact",
            f"{FEED} --only cuts,paths --level 1 --rows 1",
            "examples/feed.csv",
            "examples/station.toml --demand 80",
            "examples/ageing.toml --rows 50",
            "examples/ageing.toml --only probabilities --times 0:1000:3",
            "examples/ageing.toml --level 1 --times 100,inf --only probabilities,importance",
            "examples/ageing.toml --level 1 --samples 50 --seed 1 --only probabilities,importance",
            f"{COOLING} --rows 50",
            f"{COOLING} --top No* --only probabilities,vectors --separately --rows 50",
            f"{COOLING} --top Damage --only importance --measure all",
            f"{BACKBONE} west,east --rows 50",
            f"{BACKBONE} all --probability 0.9 --node-probability 0.99 --only probabilities",
            "examples/pipes.csv --terminals well,town --capacity capacity --directed --level 2",
            "saved.csv --labels pump=low,high --delimiter ; --decimal , --encoding cp1250",
            "last.csv --target system --header 1 --only structure",
            "--example human-module --only probabilities,importance --level 2",
            "--example checkup --only probabilities",
            "--example service --only probabilities",
        ]
    ),
    "attributes examples/inspection.csv --json",
    "attributes examples/inspection.csv --json --unordered --exact",
    "attributes --example breast-cancer --json",
    f"reconstruct {FEED} --json",
    "reconstruct steps.csv --components examples/feed-components.csv --json",
    "reconstruct states.csv --components examples/feed-components.csv --json --suggest 1 --list 9",
    "reconstruct states.csv --levels 4 --skip-invalid --json --suggest 0 --list 9",
    f"reconstruct {FEED} -o out.csv",
    *(
        f"export {words}"
        for words in [
            f"{FEED} -o out.csv",
            f"{FEED} -o out.json --order pump,valve",
            f"{FEED} -o out.csv --derivative pump=1:0 --change drops",
            f"{FEED} -o out.csv --extended pump=2:1 --change 2:1",
            f"{FEED} -o out.csv --boundary valve=1:0",
            f"{FEED} -o out.csv --merged pump --up",
            f"{PLANT} -o out.csv --cuts --level 2",
            f"{PLANT} -o out.csv --paths --max-order 3",
            f"{FEED} -o out.json --cuts --order pump,valve",
        ]
    ),
]


def lookup(name):
    """The public object of a name such as ``ra.System.availability``."""
    package, *path = name.split(".")
    return reduce(getattr, path, {"mdd": mdd, "ra": analysis}[package])


def parameters(function):
    """The name, kind and default, if there is one, of each parameter."""
    return [
        [each.name, each.kind.name]
        + ([] if each.default is each.empty else [_spelled(each.default)])
        for each in inspect.signature(function).parameters.values()
        if each.name != "self"
    ]


def _spelled(default):
    return default.__name__ if inspect.isfunction(default) else repr(default)


def output(words):
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        assert main(shlex.split(words)) == 0
    return printed.getvalue()


def flags(command):
    """Each flag of a command, and whether it takes a value."""
    lines = re.findall(r"^  (-\S+(?: \S+)*)", output(f"{command} --help"), re.MULTILINE)
    spellings = [spelling.split() for line in lines for spelling in line.split(", ")]
    takes_value = [
        len(line.split(", ")[-1].split()) > 1 for line in lines for _ in line.split(", ")
    ]
    return {words[0]: value for words, value in zip(spellings, takes_value, strict=True)}


def answer(question, examples):
    """What a command prints as JSON, or writes to a file."""
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        shutil.copytree(examples, "examples")
        for name, text in FILES.items():
            Path(name).write_text(text, encoding="utf-8")
        printed = output(question)
        if "out.csv" in question:
            head, *rows = csv.reader(Path("out.csv").read_text("utf-8-sig").splitlines())
            return [head, *sorted([_number_or_text(cell) for cell in row] for row in sorted(rows))]
        return json.loads(
            Path("out.json").read_text("utf-8") if "out.json" in question else printed
        )


def _number_or_text(cell):
    return f"{float(cell):.9g}" if re.fullmatch(r"[\d.]+(e-\d+)?", cell) else cell


def _interface(reference):
    """Every entry of the API reference, with the parameters that it shows."""
    entries = {}
    for owner, text in re.findall(r"^### (\S+)\n(.*?)(?=^### |\Z)", reference, re.M | re.S):
        thing = lookup(owner)
        entry = entries[owner] = {}
        if text.startswith(f"\n`{owner}("):
            entry["parameters"] = parameters(thing)
        if not inspect.isclass(thing):
            continue
        entry["fields"] = list(getattr(thing, "_fields", []))
        entry["operators"] = [
            name
            for name in dir(thing)
            if OPERATORS.fullmatch(name) and getattr(thing, name) is not getattr(object, name, None)
        ]
        if issubclass(thing, BaseException):
            entry["bases"] = [base.__name__ for base in thing.__mro__[1:-1]]
        for member, call in re.findall(r"^#### `\w+\.(\w+)(\(?)", text, re.MULTILINE):
            name = f"{owner}.{member}"
            entries[name] = {"parameters": parameters(lookup(name))} if call else {"property": True}
    return entries


def _record():
    parts = {
        "interface": _interface(Path("docs/api.md").read_text("utf-8")),
        "flags": {command: flags(command) for command in COMMANDS},
        "answers": {
            question: answer(question, Path("examples").resolve()) for question in QUESTIONS
        },
    }
    blocks = (
        f'"{title}": {{\n'
        + ",\n".join(f"{json.dumps(key)}: {json.dumps(value)}" for key, value in part.items())
        for title, part in parts.items()
    )
    RECORD.write_text("{\n" + "\n},\n".join(blocks) + "\n}\n}\n", encoding="utf-8")


if __name__ == "__main__":
    _record()
