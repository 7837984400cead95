import itertools
import math
import pickle
import random
import re
import subprocess

import pytest

import mdd
from mdd import analysis as ra
from tests.analysis.formats.openpsa.support import (
    constant,
    data,
    event,
    gate,
    occurrences,
    over,
    scram,
    tag,
    tree,
)
from tests.analysis.formats.openpsa.test_event_trees import ask, collect, end, event_tree, initiator
from tests.analysis.formats.openpsa.test_settings import alignment, phase, setting
from tests.tolerance import approx

CHANCES = dict(zip("abcdexy", (0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7), strict=True))
DATA = data(**CHANCES)
TRAINS = tree(gate("top", tag("and", over("or", "ab"), over("or", "cd")))) + DATA


def events(names):
    return "".join(tag("basic-event", name=x) for x in names)


def substitution(hypothesis, source, target, **attributes):
    """The hypothesis is a formula, or the names of events that all occur."""
    if "<" not in hypothesis:
        hypothesis = tag("and", events(hypothesis)) if hypothesis[1:] else events(hypothesis)
    target = constant(target) if isinstance(target, bool) else events(target)
    parts = tag("hypothesis", hypothesis), tag("source", events(source)) * bool(source)
    return tag("define-substitution", *parts, tag("target", target), **attributes)


def chance_that(holds):
    total = 0
    for vector in itertools.product((False, True), repeat=len(CHANCES)):
        occurring = {x for x, occurs in zip(CHANCES, vector, strict=True) if occurs}
        if holds(occurring):
            total += math.prod(p if x in occurring else 1 - p for x, p in CHANCES.items())
    return total


def cut_sets(system):
    names = [x.name for x in system.components]
    vectors = ra.minimal_cut_vectors(system)
    return {frozenset(x for x, s in zip(names, v, strict=True) if not s) for v in vectors}


@pytest.mark.parametrize(
    "sequences", ["", initiator() + event_tree(collect(event("top")) + end("X"), "X")]
)
@pytest.mark.parametrize(
    "rules",
    [
        substitution("ac", "", False, name="s", type="delete-terms"),
        substitution(tag("atleast", events("acx"), min=2), "", False, name="s"),
        substitution("bd", "", "x", name="s", type="recovery-rule"),
        substitution("bd", "", "x", name="s") + substitution("x", "", "y", name="t"),
        substitution("xy", "", False, name="s"),
    ],
)
def test_constraints_agree_with_scram(load, path, rules, sequences):
    (model,) = load(TRAINS, rules, sequences, top="X" if sequences else "top")
    assert occurrences([model]) == approx(scram(path), rel=1e-5)


def test_rewritten_cut_sets_agree_with_scram(load, path):
    exchange = substitution("ac", "c", "x", name="s", type="exchange-event")
    (model,) = load(TRAINS, exchange, substitution("bd", "bd", "y", name="t", type="recovery-rule"))
    scram(path, "--mcub")
    report = subprocess.check_output(["scram", "--mcub", path], text=True)
    products = re.findall(r"(?s)<product .*?</product>", report)
    assert cut_sets(ra.System(model)) == {frozenset(re.findall('name="(.)"', x)) for x in products}


@pytest.mark.parametrize("seed", range(40))
def test_rewriting_is_that_of_the_listed_cut_sets(load, seed):
    generator = random.Random(seed)
    products = [set(generator.sample("abcde", generator.randint(1, 3))) for _ in range(5)]
    top = gate("top", tag("or", *(over("and", sorted(x)) for x in products)))
    cuts, rules = [x for x in products if not any(y < x for y in products)], []
    for _ in range(generator.randint(1, 3)):
        hypothesis, source = (generator.sample("abcdx", generator.randint(1, 2)) for _ in "hs")
        target, least = generator.choice([True, False, "x", "y", "e"]), len(hypothesis)
        least = generator.randint(1, least)
        rules.append(substitution(tag("atleast", events(hypothesis), min=least), source, target))
        hit = [x for x in cuts if len(x.intersection(hypothesis)) >= least]
        gained = set() if target is True else {target}
        cuts = [x for x in cuts if x not in hit]
        cuts += [x.difference(source) | gained for x in hit if target]
    system = ra.System(load(tree(top), DATA, *rules)[0])
    assert system.unavailability() == approx(chance_that(lambda s: any(x <= s for x in cuts)))


def test_an_exchange_keeps_what_a_sequence_negates(load, path):
    systems = tree(gate("F", over("or", "e")), gate("G", over("and", "ab")))
    paths = event_tree(ask("F", ask("G", end("X"), end("Y")), end("Z")))
    found = load(systems, DATA, paths, substitution("ab", "b", "x"), top="ET")
    expected = {"X": 0.5 * 0.98, "Y": 0.5 * 0.06, "Z": 0.5}
    assert {x.name: ra.System(x).unavailability() for x in found} == approx(expected)
    system = ra.System(found[1])
    system.save(saved := path.with_suffix(".mdd"))
    for copy in (pickle.loads(pickle.dumps(ra.System(found[1]))), ra.load(saved)):
        assert copy.unavailability() == approx(0.03)


def test_a_delete_term_holds_before_and_after_an_exchange(load):
    rules = substitution("ac", "", False), substitution("bd", "d", "x")
    system = ra.System(load(TRAINS, *rules)[0])
    assert cut_sets(system) == set(map(frozenset, ["ad", "bc", "bx"]))
    cuts = [set(x) for x in cut_sets(system)]
    expected = chance_that(lambda s: any(x <= s for x in cuts) and not {"a", "c"} <= s)
    assert system.unavailability() == approx(expected)


def test_a_substitution_knows_the_events_of_each_phase(load):
    phases = alignment(phase("A", 0.5), phase("B", 0.5, setting("basic-event", "a", 0.9)))
    parts = tree(gate("top", over("or", "ab"))), DATA, phases, substitution("ab", "", False)
    assert occurrences(load(*parts)) == approx({"top": 0.5, "top@A": 0.26, "top@B": 0.74})


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        (substitution(event("top"), "", False), "takes only basic events"),
        (substitution("az", "", False), "undefined basic event 'z'"),
        (
            substitution(tag("not", event("a")), "a", "x"),
            "<not> is not supported in the hypothesis",
        ),
        (substitution("ab", "", "x", type="delete-terms"), "needs the target false"),
        (substitution("ab", "", "x", type="exchange-event"), "needs a source"),
        (substitution("ab", "", False, name="s") * 2, "'s' is defined twice"),
        (
            substitution("ab", "", False)
            + event_tree(setting("basic-event", "a", 0.5) + collect(event("top")) + end("X")),
            "for 'a', whose probability a path",
        ),
    ],
)
def test_a_wrong_substitution_is_refused(load, parts, message):
    with pytest.raises(mdd.InputError, match=rf"model.xml:\d+: .*{message}"):
        load(TRAINS, parts)
