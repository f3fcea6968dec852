"""Brote: fit an outbreak's past and explore its possible futures.

The names in `__all__` are the public interface. Everything in the submodules is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from brote.calibration.fitting import fit
    from brote.cases.reader import read_cases
    from brote.errors import BroteError
    from brote.groups.alternatives import counterfactuals
    from brote.groups.care import estimate_care
    from brote.groups.mobility import read_mobility
    from brote.groups.survey import read_survey
    from brote.groups.table import groups_csv, read_groups
    from brote.networks.editing import with_edge_list
    from brote.scenario.loading import load_scenario
    from brote.scenario.schema import Scenario
    from brote.simulation import simulate

__all__ = [
    "BroteError",
    "Scenario",
    "counterfactuals",
    "estimate_care",
    "fit",
    "groups_csv",
    "load_scenario",
    "read_cases",
    "read_groups",
    "read_mobility",
    "read_survey",
    "simulate",
    "with_edge_list",
]

# numba, pandas and SciPy take a second to import, so each loads with the first name that needs it.
_MODULES = {
    "BroteError": "errors",
    "Scenario": "scenario.schema",
    "fit": "calibration.fitting",
    "load_scenario": "scenario.loading",
    "read_cases": "cases.reader",
    "counterfactuals": "groups.alternatives",
    "estimate_care": "groups.care",
    "groups_csv": "groups.table",
    "read_groups": "groups.table",
    "read_mobility": "groups.mobility",
    "read_survey": "groups.survey",
    "simulate": "simulation",
    "with_edge_list": "networks.editing",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module 'brote' has no attribute {name!r}")
    return getattr(import_module(f"brote.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
