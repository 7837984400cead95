"""What the two files of format version 1 were saved from. The files must never be written again."""

from fractions import Fraction
from pathlib import Path

import networkx as nx
import numpy as np
from scipy import stats

import mdd
from mdd import analysis as ra
from mdd.analysis.model.laws.law import Between, Share
from mdd.analysis.model.laws.lifetimes import Weibull
from mdd.analysis.model.laws.operations import DEVIATES, FUNCTIONS
from mdd.analysis.model.laws.quantity import TIME, Quantity, Valuation, calculate
from mdd.analysis.model.model import Model

SYSTEM_FILE = Path(__file__).with_name("version-1-system.mdd")
DIAGRAM_FILE = Path(__file__).with_name("version-1-diagram.mdd")
GIVEN = {"unknown": [0.2, 0.3, 0.5], "interval": 0.9, "rate interval": 0.8}


def every_gate():
    a = ra.Component("a", [Fraction(1, 3)] * 3, states=["off", "=slow", "plný"])
    b, c = ra.Component("b", 0.999999999), ra.Component("c", 0.7, performance=[0, 1 / 3])
    tests = [a == 1, a != b, a < b, a <= b, a > b, a >= 2, a & b, a | b, a ^ b, ~a]
    votes = ra.k_out_of_n(2, *tests[:5]) + ra.series(*tests[5:7]) + ra.parallel(*tests[7:])
    graph = nx.MultiGraph([(0, 1, {"p": b}), (0, 1, {"p": 0.5})])
    flow = ra.network(graph, [0, 1], capacity=0.5).model.expression
    table = ra.table([[0, 2], [1, 0], [1, 1]], a, c.state)
    return ra.where(table, votes * c, 4 - a) + flow + 0.25


def every_law():
    rate = ra.lognormal(1e-3, 3)
    generator = [[None, 1, 0], [rate, None, 2], [0, rate * 2, None]]
    return [
        ra.Component("rates", failure_rate=rate, repair_rate=ra.gamma(2, 0.1), initial=0),
        ra.Component("markov", rate_matrix=generator, mission_time=10),
        ra.Component("dirichlet", ra.dirichlet([1, 2, 7])),
        ra.Component("lifetime", lifetime=stats.weibull_min(2, scale=100), mission_time=10),
        ra.Component("share", Share(ra.beta(2, 3), Weibull(100.0, 2.0, 1.0)), mission_time=10),
        ra.Component(
            "formula", unavailability=calculate("exponential", rate, TIME), mission_time=5
        ),
    ]


def every_operation():
    operands = {
        **dict.fromkeys(FUNCTIONS, (0.5,)),
        **dict.fromkeys(("add", "sub", "mul", "div", "min", "max", "mean", "ite"), (0.5, 2.0, 3.0)),
        **dict.fromkeys(("mod", "pow", "and", "or", "eq", "df", "lt", "gt", "leq"), (2.0, 3.0)),
        **dict.fromkeys(("geq", *DEVIATES), (2.0, 3.0)),
        **dict.fromkeys(("GLM", "Weibull", "periodic-test"), (0.5, 2.0, 3.0, TIME)),
        **dict.fromkeys(("switch", "histogram"), (0.0, 1.0, 2.0, 3.0, 4.0)),
        "pi": (),
        "exponential": (0.5, TIME),
        "lognormal-deviate": (2.0, 3.0, 0.9),
    }
    mean = Quantity("mean", *(Quantity(name, *given) for name, given in operands.items()))
    return ra.Component("operations", unavailability=1 / (2 + mean * mean), mission_time=5)


def sample_system():
    """All that a file can hold. The components that have no probabilities are idle."""
    lives = [
        ra.Component("open", lifetime=stats.truncnorm(a=-np.inf, b=np.inf, loc=4), mission_time=3),
        ra.Component("discrete", lifetime=stats.geom(0.25), mission_time=2),
    ]
    output = every_gate() * ra.series(*every_law(), every_operation(), *lives) + -1
    top = (output >= 0.5) + (output >= 3)
    idle = [
        ra.Component("unknown", states=3),
        ra.Component("interval", ra.interval(0.9, 0.95)),
        ra.Component("rate interval", failure_rate=ra.interval(1, 2), repair_rate=5),
    ]
    components = (*ra.System(top).components, *idle)
    model = Model("vzorka č. 1", top, components, 3, ("off", "low", "full"), ("It is a sample.",))
    return ra.System(model)


def sample_diagram():
    """With a star, values of either sign, an idle variable, and an order that is not declared."""
    manager = mdd.Manager()
    manager.declare_all({"x": 3, "idle": 2, "ž": 2}, [2, 1, 0])
    values = np.array([[-1, mdd.STAR], [2**62, 0], [2**62, -1]], dtype=object)
    return manager.from_numpy(values, ["x", "ž"])


def whole(system):
    model = system.model
    components = [
        (c.name, c.states, c.row, c.exact_row, c.exact_performance, c.mission_time)
        for c in model.components
    ]
    return model.name, model.levels, model.level_names, model.assumptions, components


def sampled_rows(system):
    valuation = Valuation(7.0, np.random.default_rng(0), 3)
    laws = [c.law for c in system.components if c.law]
    ends = [(law.worst, law.best) if isinstance(law, Between) else (law,) for law in laws]
    return [[law.rows(valuation).tolist() for law in each] for each in ends]
