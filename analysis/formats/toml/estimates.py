"""Probabilities, rates and lifetimes that are given as distributions, or by a parameter's name."""

from collections.abc import Callable, Mapping

lazy from scipy import stats

from mdd.errors import InputError, did_you_mean

from ...model.component import Estimate
from ...model.laws import estimates
from ...model.laws.lifetimes import Distribution
from ...model.laws.quantity import Quantity
from .document import Entry

type Parameter = float | Quantity | estimates.Interval | tuple[float | Quantity, ...]
"""The tuple is a Dirichlet distribution."""

_REST = "rest"
# For each distribution: its function, the keys that it needs, and those that it may have.
_DISTRIBUTIONS: dict[str, tuple[Callable[..., Parameter], tuple[str, ...], tuple[str, ...]]] = {
    "lognormal": (estimates.lognormal, ("error_factor",), ("mean", "median", "level")),
    "beta": (estimates.beta, ("a", "b"), ()),
    "gamma": (estimates.gamma, ("shape", "scale"), ()),
    "uniform": (estimates.uniform, ("low", "high"), ()),
    "normal": (estimates.normal, ("mean", "deviation"), ()),
    "interval": (estimates.interval, ("low", "high"), ()),
    "dirichlet": (estimates.dirichlet, ("weights",), ()),
}


def read_parameters(section: Entry) -> dict[str, Parameter]:
    """The entries of ``[parameters]``, each a number or a distribution."""
    parameters = {}
    for name, entry in section.fields().items():
        if name == _REST:
            raise entry.error(f"a parameter cannot be named {_REST!r}")
        is_table = isinstance(entry.value, dict)
        parameters[name] = _distribution(entry) if is_table else _number(entry)
    return parameters


def read_estimate(entry: Entry, parameters: Mapping[str, Parameter]) -> Estimate:
    """One probability or rate."""
    found = _resolved(entry, parameters)
    if isinstance(found, tuple):
        raise entry.error(f"{entry.keys[-1]!r} takes one number, and dirichlet gives a list")
    return found


def read_row(entry: Entry, parameters: Mapping[str, Parameter]) -> list[Estimate | None]:
    """A list of probabilities or rates, with None for the rest; or a Dirichlet distribution."""
    if isinstance(entry.value, dict) or (
        isinstance(entry.value, str) and entry.value in parameters
    ):
        found = _resolved(entry, parameters)
        if isinstance(found, tuple):
            return list(found)
    return [
        None if item == _REST else read_estimate(entry._replace(value=item), parameters)
        for item in entry.expect(list)
    ]


def read_lifetime(entry: Entry) -> Distribution:
    """A distribution of `scipy.stats`. Nothing else of that module can be named."""
    families = {
        name: family
        for name, family in vars(stats).items()
        if isinstance(family, stats.rv_continuous | stats.rv_discrete)
    }
    family = families[_kind(entry, families, "; it is a name in scipy.stats, such as weibull_min")]
    shapes = tuple((family.shapes or "").replace(",", " ").split())
    placing = ("loc", "scale") if isinstance(family, stats.rv_continuous) else ("loc",)
    return family(**_arguments(entry, shapes, placing))


def _resolved(entry: Entry, parameters: Mapping[str, Parameter]) -> Parameter:
    if isinstance(entry.value, dict):
        return _distribution(entry)
    if not isinstance(entry.value, str):
        return _number(entry)
    if entry.value not in parameters:
        raise entry.error(
            f"{entry.keys[-1]!r} must be a number, without quotes, or a parameter's name; "
            f"not {entry.shown}{did_you_mean(entry.value, parameters)}"
        )
    return parameters[entry.value]


def _distribution(entry: Entry) -> Parameter:
    kind = _kind(entry, _DISTRIBUTIONS, f"; there are {', '.join(_DISTRIBUTIONS)}")
    function, needed, optional = _DISTRIBUTIONS[kind]
    arguments = _arguments(entry, needed, optional)
    try:
        return function(**arguments)
    except InputError as error:
        raise entry.error(str(error)) from None


def _kind(entry: Entry, known: Mapping[str, object], advice: str) -> str:
    fields = entry.fields()
    if "distribution" not in fields:
        raise entry.error(f"{entry.keys[-1]!r} needs the key 'distribution'{advice}")
    kind = fields["distribution"].expect(str)
    if kind not in known:
        raise entry.error(f"unknown distribution {kind!r:.60}{did_you_mean(kind, known) or advice}")
    return kind


def _arguments(
    entry: Entry, needed: tuple[str, ...], optional: tuple[str, ...]
) -> dict[str, float | list[float]]:
    fields = entry.fields(("distribution", *needed, *optional))
    kind = fields.pop("distribution").value
    if missing := [key for key in needed if key not in fields]:
        raise entry.error(f"the distribution {kind!r} needs the key {missing[0]!r}")
    return {key: x.numbers() if key == "weights" else _number(x) for key, x in fields.items()}


def _number(entry: Entry) -> float:
    if type(entry.value) not in (int, float) or not abs(entry.value) < 1e308:
        raise entry.error(f"{entry.keys[-1]!r} must be a finite number, not {entry.shown}")
    return float(entry.value)
