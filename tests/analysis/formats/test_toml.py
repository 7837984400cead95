import random
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

import mdd
from mdd import analysis as ra
from mdd.analysis.formats.registry import read_models
from tests.tolerance import approx

COMPONENTS = """
[components]
a = 0.9
b = [0.2, 0.3, 0.5]
pump = { states = ["failed", "slow", "full"], probabilities = [0.1, 0.2, 0.7] }
unit = { states = ["off", "on"], availability = 0.98, performance = [0, 12.5] }
"""
STATES = [
    dict(zip(("a", "b", "pump", "unit"), state, strict=True))
    for state in product(range(2), range(3), range(3), range(2))
]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("toml")


@pytest.fixture(scope="module")
def read(folder):
    def read(text, encoding="utf-8", **options):
        (folder / "m.toml").write_text(text, encoding=encoding)
        return read_models(folder / "m.toml", **options)

    return read


def model_text(expression, rest=""):
    return f"system = '''{expression} '''{COMPONENTS}{rest}"


def assert_computes(model, function):
    system = ra.System(model)
    for state in STATES:
        level = system.evaluate({each.name: state[each.name] for each in system.components})
        assert system.performance[level] == function(**state), state


@pytest.mark.parametrize(
    ("expression", "function"),
    [
        ("series(a, parallel(b, pump),)", lambda a, b, pump, unit: min(a, max(b, pump))),
        ("k_out_of_n(2, a, b, pump)", lambda a, b, pump, unit: sorted([a, b, pump])[1]),
        ("bridge(a, b, 0, pump, 1)", lambda a, b, pump, unit: max(min(a, b), min(pump, 1))),
        ("total(unit, 0.5 * b)", lambda a, b, pump, unit: 12.5 * unit + 0.5 * b),
        ("4 - a - b + 2 * -a * -pump", lambda a, b, pump, unit: 4 - a - b + 2 * a * pump),
        ("unit / 4 * 2 - b / -(1 + 1)", lambda a, b, pump, unit: 6.25 * unit + b / 2),
        ("pump / 3 / 2 + 1/3 >= 0.5", lambda a, b, pump, unit: pump >= 1),
        ("where(pump >= 1, b, a)", lambda a, b, pump, unit: b if pump >= 1 else a),
        ("b >= 1 & pump < 2 | ~a", lambda a, b, pump, unit: (b >= 1 and pump < 2) or not a),
        ("not b == 2 and a xor pump", lambda a, b, pump, unit: (b != 2 and a == 1) != (pump > 0)),
        ("pump >= 'slow'", lambda a, b, pump, unit: pump >= 1),
        ("full > pump", lambda a, b, pump, unit: pump < 2),
        ('(unit == "on") + state(unit)', lambda a, b, pump, unit: 2 * unit),
        ("unit >= 12.5", lambda a, b, pump, unit: unit),
    ],
)
def test_what_expressions_compute(read, expression, function):
    assert_computes(read(model_text(expression))[0], function)


ARITHMETIC = st.recursive(
    st.sampled_from(["a", "b", "pump", "1", "2"]),
    lambda inner: st.one_of(
        st.tuples(inner, st.sampled_from(["+", " - ", "*"]), inner).map("".join),
        st.builds("-{}".format, inner),
        st.builds("({} {} {})".format, inner, st.sampled_from(["<", ">=", "!=", "-"]), inner),
        st.builds("{}({}, {})".format, st.sampled_from(["min", "max"]), inner, inner),
    ),
    max_leaves=8,
)


@given(ARITHMETIC)
def test_arithmetic_agrees_with_python(read, text):
    text = f"max(a, {text})"
    assert_computes(read(model_text(text))[0], lambda **state: eval(text, {}, state))


def test_blocks_in_any_order_and_components_in_that_of_their_definition(read):
    blocks = (
        """[blocks]\ntop = "min(pump, low)"\nlow = "b + failed"\nfailed = "pump == 'failed'" """
    )
    (model,) = read(model_text("top", blocks))
    assert [each.name for each in model.components] == ["b", "pump"]
    assert_computes(model, lambda a, b, pump, unit: min(pump, b + (pump == 0)))


def test_blocks_as_tops(read):
    text = model_text("a", '[blocks]\nline1 = "a"\nline2 = "b"\nother = "pump"')
    assert [model.name for model in read(text)] == ["m"]
    assert [model.name for model in read(text, top=["line*", "m"])] == ["line1", "line2", "m"]
    with pytest.raises(mdd.InputError, match="no block matches 'othr'; did you mean 'other'"):
        read(text, top="othr")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_unusual_names(read, encoding):
    names = ["True", "0", "a b", "it's", "pump-1", "pump", "čerpadlo", "or", "series", "1st.2"]
    expression = "series(True, '0', `a b`, 'it''s', pump-1, čerpadlo, 'or', series, 1st.2, 1)"
    entries = "".join(f'"{name}" = 1\n' for name in names)
    (model,) = read(f'system = "{expression}"\n[components]\n{entries}', encoding)
    assert [each.name for each in model.components] == [name for name in names if name != "pump"]


def test_the_names_of_the_system_and_its_levels(read):
    (model,) = read('name = "plant"\nlevels = ["down", "up", "spare"]\n' + model_text("a"))
    assert (model.name, model.levels, model.level_names) == ("plant", 3, ("down", "up", "spare"))


def test_a_truth_table_as_a_block(read, folder):
    rows = [
        f"{pump},{a},{'good' if state + a >= 2 else 'bad'}"
        for (state, pump), a in product([(2, "full"), (0, "failed"), (1, "slow")], range(2))
    ]
    (folder / "rule.csv").write_text("\n".join(["Pump,a,out", *rows]))
    table = 'table = "rule.csv", labels = { out = ["bad", "good"] }'
    blocks = f'[blocks]\none = {{ {table} }}\ntwo = {{ {table}, inputs = ["pump", "b == 2"] }}'
    (model,) = read(model_text("one + 2 * (two == 'good')", blocks))
    assert_computes(model, lambda a, b, pump, unit: (pump + a >= 2) + 2 * (pump + (b == 2) >= 2))
    with pytest.raises(mdd.InputError, match=r"m\.toml:9: 'a' has 2 states, but the column 'Pump'"):
        read(model_text("two", blocks.replace('["pump"', '["a"')))


def test_depth_and_length_meet_no_limit_of_the_interpreter(read):
    nested = "min(a, (-" * 12_000 + "b" + "))" * 12_000
    assert len(read(model_text(nested + " " * 1_000_000))[0].components) == 2
    chain = "".join(f'g{i} = "max(a, g{i + 1})"\n' for i in range(10_000))
    assert len(read(model_text("g0", f'[blocks]\n{chain}g10000 = "b"'))[0].components) == 2


def test_a_long_line_of_decimals_is_no_dotted_key(read):
    assert len(read(model_text("\n" + "0.5 * a + " * 2000 + "b >= 1"))[0].components) == 2


@pytest.mark.parametrize(
    ("expression", "message"),
    [
        ("series(a, pmup)", r":1: in system, character 11 .*'pmup'; did you mean 'pump'"),
        ("\nseries(\n  a,\n  c)", ":4: .*unknown name 'c'"),
        ("paralel(a, b)", "did you mean 'parallel'"),
        ("pump == 'slwo'", "did you mean 'slow'"),
        ("series(a, b", "never closed"),
        ("a)", "closes no bracket"),
        ("(a, b)", "comma"),
        ("a +", "ends where an operand is needed"),
        ("a b", "put a name that has spaces in quotes"),
        ("a = 1", "compare with =="),
        ("0 < b < 2", "do not chain"),
        ('"a', "quote is never closed"),
        ("series()", "at least one operand"),
        ("where(a, b)", "takes 3 operands, not 2"),
        ("k_out_of_n(a, b)", "a whole number first"),
        ("k_out_of_n(3, a, b)", "a k from 1 to 2"),
        ("a / b", "divided only by a number"),
        ("a / (2 - 2)", "divided by 0"),
        ("1e999 * a", "finite"),
        ("9" * 5000, "digits"),
        ("__import__('os')", "unknown function '__import__'"),
    ],
    ids=lambda text: text[:20],
)
def test_wrong_expressions(read, expression, message):
    with pytest.raises(mdd.InputError, match=message):
        read(model_text(expression))


@pytest.mark.parametrize(
    ("rest", "message"),
    [
        ("c = 1.5", ":7: the availability of 'c'"),
        ("c = [0.5, 0.6]", ":7: .*sum to 1.1"),
        ("c = [nan, 0.6]", ":7: .*NaN"),
        ("c = true", ":7: component 'c' must be a number"),
        ('c = ["0.5", "0.5"]', ":7: .*without quotes"),
        ("c = { probabilites = [1] }", ":7: unknown key .*did you mean 'probabilities'"),
        ("# ] = [\nc = [\n 1, # ]\n]\n[components.'d = e']\nstates = 1.5", ":12: 'states' must"),
        ("c = { states = 3, availability = 0.5 }", ":7: .*equally many"),
        ("a = 0.5", ":7: not valid TOML"),
        ("c = " + "[" * 5000, "nested too deeply"),
        ("c" + ".c" * 5000 + " = 1", ":7: the key has too many dots"),
        ("[blokcs]", ":7: unknown key 'blokcs'; did you mean 'blocks'"),
        ('[blocks]\na = "b"', ":8: 'a' is both a component and a block"),
        ('[blocks]\nx = "y"\ny = "a + z"\nz = "x"', ":8: .*cycle: x -> y -> z -> x"),
        ("[blocks]\nx = 1", ":8: 'x' must be text"),
        ('[blocks.x]\ntable = "absent.csv"', ":8: there is no file"),
        ('1 = 0.9\n[blocks]\nx = "series(a, 1)"', ":7: in an expression 1 is a number"),
    ],
    ids=lambda text: text[:20],
)
def test_wrong_definitions(read, rest, message):
    with pytest.raises(mdd.InputError, match=message):
        read(model_text("a", rest))


def test_a_system_below_a_section(read):
    with pytest.raises(mdd.InputError, match=r":7: .*above its first \[section\]"):
        read(COMPONENTS + 'system = "a"')


PIECES = [*"ab012.e()(),,+-*/~αé&|^<>='\"` \n", "series(", "where(", "k_out_of_n(", "not ", "pump"]


def count_read(read_one, inputs):
    """How many give a system. Each of the others must be refused with the file's name."""
    systems, errors = [], []
    for each in inputs:
        try:
            (model,) = read_one(each)
            systems.append(ra.System(model))
        except mdd.InputError as error:
            errors.append(str(error))
    assert all("m.toml" in error for error in errors)
    assert all(system.state_probabilities().sum() == approx(1) for system in systems)
    return len(systems)


def test_any_expression_gives_a_model_or_an_error(read):
    rng = random.Random(0)
    texts = []
    for _ in range(400):
        pieces = ["series(", "a", ",", "b", "+", "pump", ")"]
        for _ in range(rng.randint(1, 2)):
            pieces[rng.randrange(len(pieces))] = rng.choice(PIECES)
        texts.append("".join(pieces))
    assert 30 < count_read(lambda text: read(model_text(text)), texts) < 300


@pytest.mark.filterwarnings("ignore::mdd.InputWarning")
def test_any_damage_gives_a_model_or_an_error(folder):
    data, rng = model_text("x", '[blocks]\nx = "a + b"').encode(), random.Random(0)

    def read_damaged(start):
        patch = rng.randbytes(rng.randint(0, 2))
        (folder / "m.toml").write_bytes(data[:start] + patch + data[start + rng.randint(0, 3) :])
        return read_models(folder / "m.toml")

    assert 15 < count_read(read_damaged, range(len(data))) < 150


def test_a_falling_performance_is_among_the_assumptions(read):
    with pytest.warns(mdd.InputWarning, match="'c' falls from state 0 to state 1"):
        (model,) = read(model_text("c", "c = { availability = 0.9, performance = [50, 0] }"))
    assert "listed worst first" in model.assumptions[0]


def test_a_block_with_the_systems_name_does_not_hide_it(read):
    models = read(model_text("a + m", '[blocks]\nm = "b"'), top="*")
    assert [(x.name, len(x.components)) for x in models] == [("m (system)", 2), ("m", 1)]


def test_a_name_with_a_dot_is_told_to_go_in_quotes(tmp_path):
    (tmp_path / "m.toml").write_text('system = "P.1"\n[components]\nP.1 = 0.5\n')
    with pytest.raises(mdd.InputError, match=r'm.toml:3: .*goes in quotes, as "P\.1"'):
        read_models(tmp_path / "m.toml")
