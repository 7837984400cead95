"""Short ways to write Open-PSA, and two judges that share no code with the reader."""

import shutil
import subprocess
from xml.etree import ElementTree

import numpy as np
import pytest

from mdd.analysis.model.component import Component
from mdd.analysis.model.expression import Constant


def tag(element, *children, **attributes):
    """Numbers become <float>s; underscores in an attribute's name become hyphens."""
    written = "".join(f' {key.replace("_", "-")}="{value}"' for key, value in attributes.items())
    inside = "".join(x if isinstance(x, str) else f'<float value="{x!r}"/>' for x in children)
    return f"<{element}{written}>{inside}</{element}>" if children else f"<{element}{written}/>"


def event(name):
    return tag("event", name=name)


def over(connective, names, **attributes):
    return tag(connective, *map(event, names), **attributes)


def gate(name, formula, **attributes):
    return tag("define-gate", formula, name=name, **attributes)


def basic(name, probability, **attributes):
    return tag("define-basic-event", probability, name=name, **attributes)


def parameter(name, value, **attributes):
    return tag("define-parameter", value, name=name, **attributes)


def constant(value):
    return tag("constant", value=str(value).lower())


def tree(*definitions, name="FT"):
    return tag("define-fault-tree", "\n", *(f"{x}\n" for x in definitions), name=name)


def data(**probabilities):
    return tag("model-data", *(basic(name, p) for name, p in probabilities.items()))


def document(*parts):
    return "<opsa-mef>" + "\n".join(parts) + "</opsa-mef>"


TIME = "<system-mission-time/>"
_RULES = {
    "MINIMUM": lambda values, _: values.min(axis=0),
    "MAXIMUM": lambda values, _: values.max(axis=0),
    "KTH_LARGEST": lambda values, k: np.sort(values, axis=0)[-k],
    "XOR": lambda values, _: values.sum(axis=0) % 2,
    "NOT": lambda values, _: 1 - values[0],
    "UNEQUAL": lambda values, _: (values[0] != values[1]).astype(int),
}


def occurrence(model):
    """The probability of a model's top event, summed over all states."""
    states = np.indices([c.state_count for c in model.components] or [1])
    states = states.reshape(len(states), -1)
    columns = {id(c): column for c, column in zip(model.components, states, strict=False)}

    def values(expression):
        if isinstance(expression, Component):
            return columns[id(expression)]
        if isinstance(expression, Constant):
            return np.full(states.shape[1], expression.value)
        operands = np.array([values(x) for x in expression.operands])
        return _RULES[expression.kind.name](operands, expression.parameter)

    weights = np.ones(states.shape[1])
    for component in model.components:
        weights *= component.probabilities[columns[id(component)]]
    return weights[values(model.expression) == 0].sum()


def occurrences(models):
    return {model.name: occurrence(model) for model in models}


def scram(path, *options):
    """SCRAM's probability of each top gate, or of each sequence if there are any."""
    if shutil.which("scram") is None:
        pytest.skip("the scram program, to compare with, is not installed")
    command = ["scram", "--bdd", "--probability", "true", "--ccf", "true", *options, str(path)]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    report = ElementTree.fromstring(done.stdout)
    sequences = {x.get("name"): float(x.get("value")) for x in report.iter("sequence")}
    return sequences or {
        x.get("name"): float(x.get("probability")) for x in report.iter("sum-of-products")
    }
