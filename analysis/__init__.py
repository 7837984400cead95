"""Exact reliability analysis of multi-state systems."""

lazy from .loading import example, load
lazy from .measures.attributes.ranking import attribute_importance, rank_attributes
lazy from .measures.bounds import probability_bounds
lazy from .measures.decisions.adequacy import Adequacy, adequacy
lazy from .measures.decisions.allocation import Allocation, allocate
lazy from .measures.decisions.diagnosis import Diagnosis, diagnose
lazy from .measures.importance.fussell_vesely import fussell_vesely
lazy from .measures.importance.gradients import gradient, joint
lazy from .measures.importance.result import Importance
lazy from .measures.importance.risk import posterior, risk_achievement_worth, risk_reduction_worth
lazy from .measures.importance.steps import (
    birnbaum,
    boundary_probabilities,
    cdri,
    criticality,
    diri,
    structural,
)
lazy from .measures.logic.boundaries import boundary_probability
lazy from .measures.logic.derivatives import (
    derivative,
    extended_derivative,
    merged_derivative,
    table_ii,
)
lazy from .measures.logic.structure import (
    irrelevant_components,
    is_monotone,
    monotonicity_violation,
)
lazy from .measures.logic.vector_family import VectorFamily
lazy from .measures.logic.vectors import boundary_states, minimal_cut_vectors, minimal_path_vectors
lazy from .measures.time.averages import (
    average_failure_frequency,
    average_unavailability,
    maximum_unavailability,
    safety_integrity_level,
)
lazy from .measures.time.course import availability_at, probabilities_at, unavailability_at
lazy from .measures.time.frequency import (
    failure_frequency,
    mean_down_time,
    mean_time_between_failures,
    mean_up_time,
)
lazy from .measures.time.mean_times import mttf, mttr
lazy from .measures.time.missions import mission, mission_reliability
lazy from .measures.time.survival import mean_time_to_failure, reliability, unreliability
lazy from .measures.time.survival_bounds import (
    mean_time_to_failure_bounds,
    reliability_bounds,
    unreliability_bounds,
)
lazy from .measures.totals.plant import Plant, load_all
lazy from .measures.totals.total import Total
lazy from .measures.uncertain.intervals import availability_bounds, unavailability_bounds
lazy from .measures.uncertain.sample import Sample
lazy from .measures.uncertain.sampling import Uncertainty
lazy from .model.component import Component
lazy from .model.diagram_block import from_diagram
lazy from .model.expression import Expression
lazy from .model.groups.common_cause import common_cause
lazy from .model.groups.dependent import dependent
lazy from .model.groups.shared_repair import shared_repair
lazy from .model.groups.standby import standby
lazy from .model.laws.estimates import beta, dirichlet, gamma, interval, lognormal, normal, uniform
lazy from .model.structures import bridge, k_out_of_n, parallel, series, total, where
lazy from .model.table import table
lazy from .networks import network
lazy from .reconstruction import Reconstruction, Suggestion, learn, reconstruct, write_log
lazy from .report.exporting import draw, export
lazy from .report.plots.results import (
    plot_availability,
    plot_bounds,
    plot_changes,
    plot_importance,
    plot_levels,
)
lazy from .solve.changes import (
    Change,
    drops,
    drops_below,
    drops_from,
    reaches,
    rises,
    rises_from,
    transition,
    transitions,
)
lazy from .solve.scenarios import fixed
lazy from .sweeps import Outcome, sweep, sweep_models
lazy from .system import System

__all__ = [
    "Adequacy",
    "Allocation",
    "Change",
    "Component",
    "Diagnosis",
    "Expression",
    "Importance",
    "Outcome",
    "Plant",
    "Reconstruction",
    "Sample",
    "Suggestion",
    "System",
    "Total",
    "Uncertainty",
    "VectorFamily",
    "adequacy",
    "allocate",
    "attribute_importance",
    "availability_at",
    "availability_bounds",
    "average_failure_frequency",
    "average_unavailability",
    "beta",
    "birnbaum",
    "boundary_probabilities",
    "boundary_probability",
    "boundary_states",
    "bridge",
    "cdri",
    "common_cause",
    "criticality",
    "dependent",
    "derivative",
    "diagnose",
    "diri",
    "dirichlet",
    "draw",
    "drops",
    "drops_below",
    "drops_from",
    "example",
    "export",
    "extended_derivative",
    "failure_frequency",
    "fixed",
    "from_diagram",
    "fussell_vesely",
    "gamma",
    "gradient",
    "interval",
    "irrelevant_components",
    "is_monotone",
    "joint",
    "k_out_of_n",
    "learn",
    "load",
    "load_all",
    "lognormal",
    "maximum_unavailability",
    "mean_down_time",
    "mean_time_between_failures",
    "mean_time_to_failure",
    "mean_time_to_failure_bounds",
    "mean_up_time",
    "merged_derivative",
    "minimal_cut_vectors",
    "minimal_path_vectors",
    "mission",
    "mission_reliability",
    "monotonicity_violation",
    "mttf",
    "mttr",
    "network",
    "normal",
    "parallel",
    "plot_availability",
    "plot_bounds",
    "plot_changes",
    "plot_importance",
    "plot_levels",
    "posterior",
    "probabilities_at",
    "probability_bounds",
    "rank_attributes",
    "reaches",
    "reconstruct",
    "reliability",
    "reliability_bounds",
    "rises",
    "rises_from",
    "risk_achievement_worth",
    "risk_reduction_worth",
    "safety_integrity_level",
    "series",
    "shared_repair",
    "standby",
    "structural",
    "sweep",
    "sweep_models",
    "table",
    "table_ii",
    "total",
    "transition",
    "transitions",
    "unavailability_at",
    "unavailability_bounds",
    "uniform",
    "unreliability",
    "unreliability_bounds",
    "where",
    "write_log",
]


def __dir__() -> list[str]:
    return __all__
